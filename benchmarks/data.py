"""Makes the benchmark's inputs: a wandering boat with a sounder that now and then loses bottom."""

import math
import random
from array import array
from datetime import UTC, datetime, timedelta
from functools import reduce
from itertools import islice
from operator import xor

import admconv

TRACK_LENGTH = 50_000
START = datetime(2020, 5, 1, tzinfo=UTC).timestamp()
CATCHES = ("Snapper", "Grouper", "Kingfish", "Cobia", "Amberjack")
SYMBOLS = ("Waypoint", "Fishing Area", "Shipwreck", "Anchor")


def tracks(count, seed=1):
    chance = random.Random(seed)
    latitude, longitude, heading, time, depth, warmth = 26.1, -80.0, 0.0, START, 12.0, 26.0
    for number, first in enumerate(range(0, count, TRACK_LENGTH), 1):
        track = admconv.Track(f"LOG {number}", color="Red", segment_starts=[0])
        blind = 0
        for index in range(min(TRACK_LENGTH, count - first)):
            if index and chance.random() < 1 / 1250:
                track.segment_starts.append(index)
                time += chance.randrange(3600, 86_400)
            heading += chance.gauss(0, 0.15)
            latitude += 0.0002 * math.cos(heading) - (latitude - 26.1) * 1e-5
            longitude += 0.0002 * math.sin(heading) - (longitude + 80) * 1e-5
            time += chance.randrange(2, 20)
            depth = min(abs(depth + chance.gauss(0, 0.25) - 1) + 1, 120)
            warmth = min(max(warmth + chance.gauss(0, 0.02), 18), 31)
            blind = chance.randrange(20, 200) if chance.random() < 0.001 else max(blind - 1, 0)
            track.latitudes.append(latitude)
            track.longitudes.append(longitude)
            track.times.append(time)
            # Like a real sounder's, these come in steps, and need all of a float's digits.
            track.depths.append(math.nan if blind else round(depth / 0.02372) * 0.02372013)
            track.temperatures.append(round(warmth / 0.01119) * 0.01119007)
        track.elevations = array("d", [math.nan]) * len(track)
        yield track


def write_log(path, count, seed=1):
    admconv.write(admconv.UserData(tracks=list(tracks(count, seed))), path)


def fishing_marks(count):
    chance = random.Random(count)
    first = datetime.fromtimestamp(START, UTC)
    for number in range(count):
        yield admconv.Waypoint(
            26 + chance.random(),
            -80 + chance.random(),
            f"MARK {number}",
            notes=f"{chance.choice(CATCHES)} on the ebb, {chance.randrange(2, 40)} lb",
            symbol=chance.choice(SYMBOLS),
            depth=round(chance.uniform(2, 120), 2),
            time=first + timedelta(seconds=chance.randrange(10**8)),
        )


def write_plotter(path, waypoints, points):
    """Waypoints with notes, depth and time, and a log."""
    data = admconv.UserData(waypoints=list(fishing_marks(waypoints)), tracks=list(tracks(points)))
    admconv.write(data, path)


def write_unicsv(source, path):
    """The same points for GPSBabel, which reads no ADM."""
    with open(path, "w", encoding="utf-8", newline="\n") as file:
        file.write("lat,lon,utc_d,utc_t,depth,temp\n")
        for track in admconv.read(source).tracks:
            for point in track:
                readings = ("" if v is None else str(v) for v in (point.depth, point.temperature))
                when = f"{point.time:%Y/%m/%d,%H:%M:%S}"
                file.write(f"{point.latitude},{point.longitude},{when},{','.join(readings)}\n")


def write_waypoints(path, count, name):
    chance = random.Random(count)
    points = [
        admconv.Waypoint(26 + chance.random(), -80 + chance.random(), name.format(number))
        for number in range(count)
    ]
    admconv.write(admconv.UserData(waypoints=points), path)


def write_long_names(path, count):
    """A list in which every name is too long, and many start alike."""
    chance = random.Random(1)
    starts = ("North", "South", "Little", "Old", "Point", "Outer", "Artificial", "Submerged")
    things = ("Reef", "Ledge", "Rock", "Shoal", "Harbour", "Wreck", "Channel", "Anchorage")
    ends = ("buoy", "light", "near the pier", "(old)", "at low tide", "east end", "{}", "{} ft")
    syllables = ("ka", "lor", "min", "tes", "ba", "run", "del", "os", "wick", "ham", "pe", "sto")
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.write("Name,Latitude,Longitude,Depth (m)\n")
        for _ in range(count):
            place = "".join(chance.choices(syllables, k=3)).capitalize()
            words = [chance.choice(starts), place, chance.choice(things), chance.choice(ends)]
            name = " ".join(words[chance.randrange(2) :]).format(chance.randrange(1, 400))
            position = f"{chance.uniform(27, 28):.5f},{chance.uniform(-84, -83):.5f}"
            file.write(f"{name},{position},{chance.uniform(2, 60):.1f}\n")


def nmea_sentences(count, kinds):
    """What a boat's multiplexer sends, second by second: these kinds, or else all ten."""
    for track in tracks(count):
        for point in track:
            time, date = f"{point.time:%H%M%S}.00", f"{point.time:%d%m%y}"
            north, west = divmod(point.latitude * 60, 60), divmod(-point.longitude * 60, 60)
            position = "{:02.0f}{:07.4f},N,{:03.0f}{:07.4f},W".format(*north, *west)
            bodies = {
                "RMC": f"GPRMC,{time},A,{position},5.2,28.3,{date},,,A",
                "GGA": f"GPGGA,{time},{position},1,09,0.9,1.5,M,-26.0,M,,",
                "GSA": "GPGSA,A,3,04,05,09,12,24,25,29,31,32,,,,1.8,0.9,1.5",
                "GSV": "GPGSV,3,1,11,04,03,111,30,05,15,270,35,09,01,010,28,12,06,292,41",
                "VTG": "GPVTG,28.3,T,34.1,M,5.2,N,9.6,K,A",
                "DPT": "SDDPT,,0.4" if point.depth is None else f"SDDPT,{point.depth:.1f},0.4",
                "MTW": f"YXMTW,{point.temperature:.1f},C",
                "HDG": "HCHDG,31.0,,,5.8,W",
                "MWV": "WIMWV,42.0,R,12.4,N,A",
                "VHW": "VWVHW,,T,31.0,M,5.1,N,9.4,K",
            }
            for kind in kinds or bodies:
                yield f"${bodies[kind]}*{reduce(xor, bodies[kind].encode()):02X}\r\n"


def write_nmea(path, count, kinds=()):
    with open(path, "w", encoding="ascii", newline="") as file:
        file.writelines(islice(nmea_sentences(count, kinds), count))
