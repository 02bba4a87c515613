"""Lays out and takes apart ADM bytes from the format's description, with none of admconv's code."""

import struct

NONE = bytes.fromhex("51590469")
WAYPOINT = [(0, 1), (1, 4), (2, 4), (20, 12), (21, 24), (22, 2), (23, 1), (24, 4), (25, 4), (26, 4)]
ROUTE = [(200, 15), (201, 4), (202, 4)]
ROUTE_POINT = [*WAYPOINT, (40, 20), (41, 12), (42, 12), (63, 1)]
ALARM = [*ROUTE_POINT, (100, 4)]
TRACK = [(300, 20), (301, 2), (302, 1), (303, 1), (304, 4)]
TRACK_POINT = [(500, 4), (501, 4), (502, 4), (503, 4), (504, 1), (505, 4)]
BOUNDARY = list(zip(range(800, 812), (16, 4, 61, 4, 4, 1, 1, 4, 4, 4, 1, 4), strict=True))
BOUNDARY_POINT = [(900, 4), (901, 4), (902, 4), (903, 4)]
COUNTS, POINTERS = (201, 301, 803), (202, 304, 811)


def angle(degrees):
    return struct.pack("<i", round(degrees * 2**32 / 360))


def real(value):
    return NONE if value is None else struct.pack("<f", value)


def place(name, latitude, longitude, **more):
    values = {1: angle(latitude), 2: angle(longitude), 20: name, 22: 18, 23: 3, 24: NONE, 25: NONE}
    return values | {26: 0xFFFFFFFF} | {int(key[1:]): value for key, value in more.items()}


def fix(latitude, longitude, time=0xFFFFFFFF, depth=None, start=0, warmth=None):
    position = {500: angle(latitude), 501: angle(longitude)}
    return position | {502: time, 503: real(depth), 504: start, 505: real(warmth)}


def log(count, first=0):
    return [
        fix(26 + n / 1e4, -80 - n / 1e4, 10**9 + n, 5 + n % 7, int(n == first), 20.5)
        for n in range(first, first + count)
    ]


def record(table, values):
    def field(value, width):
        if isinstance(value, int):
            return value.to_bytes(width, "little")
        raw = value.encode("latin-1") if isinstance(value, str) else value
        assert len(raw) <= width
        return raw.ljust(width, b"\0")

    return b"".join(field(values.get(id, 0), width) for id, width in table if width)


def frame(code, content):
    length = 21 + len(content)
    main = struct.pack("<HIBIIHI", 0, length, code, 15, 100, 2, length - 15) + content
    return main + struct.pack("<HII", 1, 10, sum(main) % 2**32)


def patched(subfile, offset, raw, mend_checksum=True):
    changed = subfile[:offset] + raw + subfile[offset + len(raw) :]
    return changed[:-4] + struct.pack("<I", sum(changed[:-10])) if mend_checksum else changed


def descriptors(table):
    return b"".join(struct.pack("<HH", *entry) for entry in table)


def places(rows, table=WAYPOINT, code=0):
    index = struct.pack("<4I", 37, len(table), 37 + 4 * len(table), len(rows))
    return frame(code, index + descriptors(table) + b"".join(record(table, row) for row in rows))


def lines(code, items, heading, point, headings_first=False):
    """`items` are pairs of a heading's values and a list of points."""
    start = 45 + 4 * (len(heading) + len(point))
    size = sum(width for _, width in heading)
    index = struct.pack(
        "<6I", 45, len(heading), 45 + 4 * len(heading), len(point), start, len(items)
    )
    body, tail = b"", b""
    for values, rows in items:
        at = start + (size * len(items) + len(tail) if headings_first else len(body) + size)
        links = dict.fromkeys(COUNTS, len(rows)) | dict.fromkeys(POINTERS, at)
        points = b"".join(record(point, row) for row in rows)
        body += record(heading, links | values) + (b"" if headings_first else points)
        tail += points if headings_first else b""
    return frame(code, index + descriptors(heading) + descriptors(point) + body + tail)


def routes(items, heading=ROUTE, point=ROUTE_POINT, **how):
    return lines(2, items, heading, point, **how)


def tracks(items, heading=TRACK, point=TRACK_POINT, **how):
    return lines(3, items, heading, point, **how)


def image(subfiles, exponent=9, sector=2, arrange=lambda blocks: blocks, key=0, short=False):
    """`arrange` may put the list of free block numbers into any order."""
    size = 1 << exponent
    chunks = {n: [d[at : at + size] for at in range(0, len(d), size)] for n, d in subfiles.items()}
    entry_count = 2 + sum(-(-len(pieces) // 240) for pieces in chunks.values())
    first = -(-(sector + entry_count) * 512 // size)
    total = sum(map(len, chunks.values()))
    free = iter(arrange(list(range(first, first + total))))
    disk = bytearray(b"\xff" * size * (first + total))
    disk[:512] = bytes(512)
    disk[0x10:0x16], disk[0x40], disk[0x61], disk[0x62] = b"DSKIMG", sector, 9, exponent - 9

    def entry(name, length, extent, blocks):
        head = b"\1" + name.encode() + struct.pack("<IBB", length, 0, extent) + b"\xff" * 14
        return (head + struct.pack(f"<{len(blocks)}H", *blocks)).ljust(512, b"\xff")

    directory = entry(" " * 11, (sector + entry_count) * 512, 0, range(min(first, 240)))
    end = 0
    for name, pieces in chunks.items():
        blocks = [next(free) for _ in pieces]
        for block, piece in zip(blocks, pieces, strict=True):
            disk[block * size : block * size + len(piece)] = piece
            end = max(end, block * size + len(piece))
        for extent, at in enumerate(range(0, len(blocks), 240)):
            length = 0 if extent else len(subfiles[name])
            directory += entry(
                name if len(name) == 11 else f"USERDATA{name}",
                length,
                extent,
                blocks[at : at + 240],
            )
    disk[sector * 512 : sector * 512 + len(directory) + 512] = directory + bytes(512)
    return bytes(byte ^ key for byte in disk[: end if short else None])


def subfiles_of(disk):
    size, start = 1 << (disk[0x61] + disk[0x62]), disk[0x40] * 512
    found, lengths = {}, {}
    for at in range(start + 512, struct.unpack_from("<I", disk, start + 12)[0], 512):
        if disk[at] == 1:
            name = disk[at + 9 : at + 12].decode()
            lengths[name] = lengths.get(name, 0) + struct.unpack_from("<I", disk, at + 12)[0]
            blocks = [b for b in struct.unpack_from("<240H", disk, at + 32) if b != 0xFFFF]
            found[name] = found.get(name, b"") + b"".join(
                disk[b * size : (b + 1) * size] for b in blocks
            )
    return {name: data[: lengths[name]] for name, data in found.items()}


def records_of(subfile):
    """Each record as its raw fields by id, a heading before its points."""
    assert sum(subfile[:-10]) % 2**32 == int.from_bytes(subfile[-4:], "little")
    index = list(struct.iter_unpack("<II", subfile[21 : 37 if subfile[6] < 2 else 45]))
    tables = [list(struct.iter_unpack("<HH", subfile[at : at + 4 * n])) for at, n in index[:-1]]
    at, count = index[-1]
    rows = []

    def take(table):
        nonlocal at
        rows.append({})
        for id, width in table:
            rows[-1][id] = subfile[at : at + width]
            at += width
        return rows[-1]

    for _ in range(count):
        heading = take(tables[0])
        for _ in range(sum(int.from_bytes(heading.get(id, b""), "little") for id in COUNTS)):
            take(tables[1])
    assert at == len(subfile) - 10
    return rows


def documented_values(disk):
    """Every value that has a known meaning, as bytes, whatever the layout."""
    numbers = (1, 2, 22, 24, 25, 26, 100, 303, *range(500, 506), 801, 809, 810, 900, 901)
    result = {}
    for name, subfile in subfiles_of(disk).items():
        rows = []
        for row in records_of(subfile):
            texts = {
                id: row.get(id, b"").partition(b"\0")[0]
                for id in (20, 21, 40, 41, 42, 200, 300, 802)
            }
            texts[20] = texts[20] or texts[40]
            del texts[40]
            rows.append(
                {id: row[id] for id in numbers if id in row}
                | texts
                | {23: sum(row.get(23, b"")) & 15}
            )
        if rows:
            result[name] = rows
    return result


def awkward():
    """A file with all the content that formats like to mangle."""
    rock = place("Rock", 27.5, -82.75, f24=real(0.0), f25=real(-0.0), f26=10**9, f22=216)
    marks = [
        rock,
        place("Rock", 27.6, -82.75, f21="a\r\nb\n\tc ", f23=5),
        place("12M      ", -0.00001, 0.00002, f22=12345, f23=1, f21='<b>A & B</b> "d" ]]>'),
        place("<![CDATA[", 90, -180, f21="=SUM(A1)", f22=7681, f23=7),
        place("001", -90, 179.9999999, f21="'+1", f24=real(1e-7), f25=real(123456.789)),
        place("1E5", 1, 1, f21="&amp; [red] $x$"),
        place("NA", 2, 2, f21=" ; | , "),
        place("", 3, 3, f21="\nFörde\n"),
        place("-5 m", 4, 4, f21="null"),
    ]
    alarms = [
        rock | {100: real(92.6), 40: "Rock", 41: " 1 Quay & Co", 42: "Käpylä"},
        place("Lone", 5, 5, f100=real(0.0), f40="Lone"),
    ]
    turns = [rock, place("", 27.7, -82.8, f40="From the chart", f41="Pier 1", f0=1), rock]
    untimed = [fix(1, 1, depth=0.0, start=1), fix(1.1, 1), fix(1.2, 1, start=1, warmth=0.0)]
    corners = [{900: angle(y), 901: angle(x)} for y, x in ((1, 1), (2, 1), (2, 2), (1, 2))]
    return image(
        {
            "WPT": places(marks),
            "PRX": places(alarms, ALARM, code=1),
            "RTE": routes(
                [({200: "Round "}, turns), ({200: "Round "}, turns[:1]), ({200: ""}, [])]
            ),
            "TRK": tracks(
                [
                    ({300: "One point", 303: 16}, log(1)),
                    ({300: "No times", 303: 0}, untimed),
                    ({300: "=Mixed\n", 303: 42}, [*log(2), fix(3, 3), *log(1, 9), *log(2, 20)]),
                    ({300: "Timed", 303: 15}, [*log(1), *log(3, 5), *log(1, 30)]),
                    ({300: "Empty", 303: 9}, []),
                ]
            ),
            "BDY": lines(
                12,
                [
                    ({801: 1, 802: "Clockwise", 809: real(50.5), 810: 1}, corners),
                    ({801: 1, 802: "Anticlockwise"}, corners[::-1]),
                    ({801: 0, 802: "Open"}, corners),
                    ({801: 1, 802: "Two"}, corners[:2]),
                    ({801: 1, 802: "One"}, corners[:1]),
                ],
                BOUNDARY,
                BOUNDARY_POINT,
            ),
        }
    )
