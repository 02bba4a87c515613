"""Lays out made-up NMEA, FIT and RTZ files, without the libraries that read them."""

import struct
from functools import reduce
from operator import xor

# 2024-07-14T10:00:00Z
TEN = 1_720_951_200


def sentence(body):
    return f"${body}*{reduce(xor, body.encode('latin-1')):02X}"


def nmea(*bodies, checksums=True, end="\r\n"):
    """A body that starts with `$` is taken as it is."""
    lines = (b if b[0] == "$" else sentence(b) if checksums else f"${b}" for b in bodies)
    return "".join(line + end for line in lines).encode("latin-1")


def rmc(time, date="140724", minutes=12.0, status="A", talker="GP"):
    return f"{talker}RMC,{time},{status},57{minutes:07.4f},N,01130.0000,E,5.0,20.0,{date},,"


def gga(time, minutes=12.0, quality=1):
    return f"GPGGA,{time},57{minutes:07.4f},N,01130.0000,E,{quality},08,0.9,2.0,M,40.0,M,,"


VOYAGE = (
    "GPZDA,235958,14,07,2024,00,00",
    gga("235959"),
    "SDDPT,7.1,0.4",
    "YXMTW,16.5,C",
    rmc("000001", "150724", 12.001),
    "IIGLL,5712.002,N,01130.000,E,000002,A",
    "SDDBT,23.3,f,7.1,M,3.9,F",
    "GPWPL,5712.000,N,01130.000,E,ALFA",
    "GPWPL,5713.500,N,01131.500,E,BRAVO",
    "GPRTE,2,1,c,HOME,ALFA",
    "GPRTE,2,2,c,HOME,BRAVO",
)

# FIT's base types, by their letters in `struct`.
_FIT_TYPES = {"B": 0, "b": 1, "H": 0x84, "i": 0x85, "I": 0x86, "16s": 7}
_FIT_EPOCH = 631_065_600


def message(number, *fields):
    """A definition and its one message. Each field is its number, its type and its value."""
    definition = struct.pack("<3BHB", 0x40, 0, 0, number, len(fields))
    for field, kind, _ in fields:
        definition += bytes([field, struct.calcsize(kind), _FIT_TYPES[kind]])
    return (
        definition + b"\0" + b"".join(struct.pack(f"<{kind}", value) for _, kind, value in fields)
    )


def semicircles(degrees):
    return 0x7FFFFFFF if degrees is None else round(degrees * 2**31 / 180)


def record(latitude, longitude, time, *more):
    position = (0, "i", semicircles(latitude)), (1, "i", semicircles(longitude))
    return message(20, (253, "I", int(time) - _FIT_EPOCH), *position, *more)


def timer(is_running):
    return message(21, (0, "B", 0), (1, "B", 0 if is_running else 4))


def _crc(content):
    crc = 0
    for byte in content:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (0xA001 if crc & 1 else 0)
    return struct.pack("<H", crc)


def fit(*messages):
    body = b"".join(messages)
    content = struct.pack("<2BHI4s", 12, 16, 100, len(body), b".FIT") + body
    return content + _crc(content)


ACTIVITY = (
    timer(True),
    record(None, None, TEN - 1),
    # An altitude of 3 m, a diver's depth of 12 m, and 28 °C on the wrist.
    record(45, -67.5, TEN, (2, "H", 2515), (92, "I", 12_000), (13, "b", 28)),
    record(45.0001, -67.5, TEN + 5),
    timer(False),
    timer(True),
    record(45.0002, -67.5, TEN + 60),
    record(45.0003, -67.5, TEN + 65),
)
COURSE = (
    message(31, (5, "16s", "Rund Öland".encode())),
    record(45, -67.5, TEN),
    record(45.001, -67.5, TEN + 60),
    message(32, (2, "i", 2**29), (3, "i", -(2**29)), (5, "B", 5), (6, "16s", b"Ledge")),
)

PASSAGE = b"""<?xml version="1.0" encoding="UTF-8"?>
<route xmlns="http://www.cirm.org/RTZ/1/2" version="1.2">
<routeInfo routeName="Across" vesselName="Tern"/>
<waypoints>
<defaultWaypoint radius="0.3"><leg geometryType="Orthodrome" portsideXTD="0.1"/></defaultWaypoint>
<waypoint id="1" name="Alfa"><position lat="50.0" lon="-6.0"/></waypoint>
<waypoint id="2" name="Bravo"><position lat="49.5" lon="-7.0"/>
<leg geometryType="Loxodrome" legNote1="Call the pilot"/></waypoint>
<waypoint id="3"><position lat="41.0" lon="-50.0"/>
<extensions><extension name="x"><position lat="1" lon="1"/></extension></extensions></waypoint>
</waypoints>
<schedules><schedule id="1"><manual><scheduleElement waypointId="1" etd="2024-07-14T10:00:00Z"/></manual></schedule></schedules>
</route>"""
