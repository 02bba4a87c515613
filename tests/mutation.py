"""Feeds damaged files to a reader, and what it reads to a writer.

The long run: python -m tests.mutation --count 100000
"""

import argparse
import faulthandler
import io
import random
import re
import sys
import time
import traceback
import zipfile
from collections import Counter
from dataclasses import replace
from unittest import mock

import admconv
from admconv.jobs.outside_data import admitted
from tests import adm_bytes as b
from tests.helpers import CRUISE, FIXTURES, gpx, kml, read, write

READERS = ("adm", "gpx", "kml", "kmz", "geojson", "csv")
WORDS = [
    *b'nan inf -0 1e999 1e-320 null true [] {} "" " , ; < > & &#0; <![CDATA[ ]]> <!-- \\ud800'.split(),
    *b"9999-12-31T23:59:60Z 0001-01-01 03/04/2024 N27 180 -90 1e38 \xef\xbb\xbf \xff\xfe \xc2\xb2".split(),
    *(b"\0", b"\r", b"\n", b"\xff" * 4, bytes(4), b"\xff\xff\xff\x7f", b"9" * 400),
]
POINT = "<Point><coordinates>1,2</coordinates></Point>"
FOREIGN = {
    "gpx": [
        gpx(
            '<rte><rtept lat="1" lon="2"><ele>1</ele><desc>d</desc></rtept></rte><trk><trkpt lat="1" lon="2"/></trk>'
        )
    ],
    "kml": [
        kml(
            '<StyleMap id="m"><Pair><key>normal</key><styleUrl>#m</styleUrl></Pair></StyleMap><Folder>'
            f"<name>Tracks</name><Folder><Folder><name>Points</name><Placemark>{POINT}<description>"
            "<b>Depth: 3 ft</b></description></Placemark></Folder><Placemark><name>Path</name>"
            "<styleUrl>#m</styleUrl><LineString><coordinates>1,2</coordinates></LineString></Placemark>"
            "</Folder></Folder><Placemark><gx:Track><when>2024</when><gx:coord/></gx:Track></Placemark>"
        )
    ],
    "geojson": [
        '{"type":"Feature","crs":{"properties":{"name":"EPSG:4326"}},"properties":{"OBJL":129,"Date":'
        '"25/04/2024","coordTimes":["2024-06-01",null]},"geometry":{"type":"GeometryCollection",'
        '"geometries":[{"type":"MultiPoint","coordinates":[[1,2,3],[3,4]]},'
        '{"type":"MultiPolygon","coordinates":[[[[0,0],[1,1],[1,0]]]]}]}}'
    ],
    "csv": [
        "Spots\nName;Position;Date;Time;Depth\nA;N27 30,6 W82 45,0;25.04.24;1:30 PM;3,5 ft\n",
        "2011-06-04 13:12:32,37.5492,-76.3305,219\n2011-06-04 13:12:43,37.5490,-76.3306,186\n",
        'wkt,name\n"POLYGON ((0 0,4 0,4 4,0 0))",P\n"LINESTRING Z (1 2 3,4 5 6)",L\n',
    ],
}


# The files hold their time of writing, and a failure must be repeatable.
@mock.patch.dict("os.environ", SOURCE_DATE_EPOCH="1700000000")
def seeds(reader):
    awkward, cruise = read(b.awkward()), admconv.read(CRUISE)
    if reader == "adm":
        return [b.awkward(), *b.subfiles_of(b.awkward()).values()]
    parts = [
        admconv.UserData(waypoints=awkward.waypoints[:2], boundaries=awkward.boundaries[:3]),
        admconv.UserData(routes=[replace(cruise.routes[0], points=cruise.routes[0].points[:2])]),
        admconv.UserData(tracks=awkward.tracks[2:]),
    ]
    ours = [
        write(part, reader, track_points=n == 1)[0]
        for part in parts
        for n in range(1 + (reader == "geojson"))
    ]
    spots = [(FIXTURES / "spots.csv").read_bytes()] if reader == "csv" else []
    return ours + spots + [text.encode() for text in FOREIGN.get(reader, ())]


def mutate(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice((1, 1, 1, 2, 4))):
        at, other = chance.randrange(len(content) + 1), chance.randrange(len(content) + 1)
        size, word = chance.choice((1, 2, 4, 30, 512)), chance.choice(WORDS)
        # Whole values and elements, which get past the syntax check.
        tokens = list(re.finditer(rb'<(\w+)>[^<]*</\1>|[^<>",:\[\]{}\r\n]+|\[[^\[\]]*\]', content))
        token, donor = (chance.choice(tokens).span() if tokens else (0, 0) for _ in range(2))
        start, stop, new = chance.choice(
            [
                (at, at + 1, chance.randbytes(1)),
                (
                    at,
                    at + size,
                    chance.choice((bytes(size), b"\xff" * size, chance.randbytes(size))),
                ),
                (at, at + len(word), word),
                (at, at + size, b""),
                (at, at, content[other : other + size]),
                (at, len(content), b""),
                (*token, word),
                (*token, b""),
                (*token, content[slice(*donor)]),
            ]
        )
        content[start:stop] = new
    return bytes(content)


def inputs(reader, count, seed):
    chance, originals = random.Random(f"{reader} {seed}"), seeds(reader)
    for _ in range(count):
        original = chance.choice(originals)
        if reader == "kmz" and chance.random() < 0.3:
            buffer = io.BytesIO()
            with zipfile.ZipFile(buffer, "w") as archive:
                archive.writestr(
                    "doc.kml", mutate(zipfile.ZipFile(io.BytesIO(original)).read("doc.kml"), chance)
                )
            content = buffer.getvalue()
        else:
            content = mutate(original, chance)
        if reader == "adm" and len(content) > 10 and chance.random() < 0.5:
            content = b.patched(content, 0, b"")
        options = {
            "format": chance.choice((reader, reader, None)),
            "salvage": chance.random() < 0.7,
        }
        yield content, options, chance.choice(READERS)


def attempt(content, options, writer):
    """What is read must hold possible positions, and must be writable."""
    try:
        data = read(content, **options)
    except admconv.ReadError as error:
        assert "memory" not in error.cause
        return "refused"
    admitted(data, admconv.ReadError)
    write(data, writer)
    return "read"


def main():
    import resource

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", default=READERS)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    failed = False
    for reader in arguments.readers:
        results, slowest = Counter(read=0, refused=0, failed=0), 0.0
        for number, case in enumerate(inputs(reader, arguments.count, arguments.seed)):
            faulthandler.dump_traceback_later(10, exit=True)
            started = time.perf_counter()
            try:
                results[attempt(*case)] += 1
            except Exception:
                results["failed"] += 1
                failed = True
                print(f"{reader} input {number} {case[1:]}: {traceback.format_exc(limit=-3)}")
            slowest = max(slowest, time.perf_counter() - started)
        faulthandler.cancel_dump_traceback_later()
        print(f"{reader}: {dict(results)}, slowest {slowest:.2f} s", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
