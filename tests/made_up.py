"""Seeded data of the awkward kinds that merging and comparing meet."""

from dataclasses import replace
from datetime import timedelta

from admconv import Boundary, Route, Track, TrackPoint, UserData, Waypoint
from tests.helpers import NOON

WORDS = ["Reef", "Artificial", "North", "South", "Ledge", "Harbour Entrance", "the", "Łódź", "A"]
NUMBERS = ["1", "12", "12.5 miles", "KL-104", "2025-03-01", "123456789012"]
NOTES = ["", "", "Sand", "Good on the flood, 12.5 m off the rock", "Name:      North lock\nVHF: 12"]


def name(random):
    parts = random.sample(WORDS, random.randint(0, 3)) + random.sample(
        NUMBERS, random.randint(0, 1)
    )
    return " ".join(parts)


def position(random):
    return round(random.uniform(41, 42), 6), round(random.uniform(-71, -70), 6)


def waypoint(random, at=None):
    return Waypoint(
        *(at or position(random)),
        name(random),
        notes=random.choice(NOTES),
        symbol=random.choice(["", "Anchor", "wreck"]),
        depth=random.choice([None, round(random.uniform(1, 60), 1)]),
        time=random.choice([None, NOON]),
    )


def log(random, label="ACTIVE LOG", day=0, timed=True, odd=True):
    """With `odd`, it has equal times, untimed points, and a boat at rest."""
    track, time = Track(label), NOON + timedelta(days=day)
    for _ in range(random.randint(1, 4)):
        time += timedelta(hours=random.choice([2, 30]))
        at = position(random)
        for index in range(random.randint(2, 12)):
            time += timedelta(seconds=random.choice([0, 10, 10] if odd else [10]))
            at = at if odd and random.random() < 0.2 else position(random)
            has_time = timed and not (odd and index and random.random() < 0.1)
            depth = round(random.uniform(1, 60), 1)
            track.append(
                TrackPoint(
                    *at, time=time if has_time else None, depth=depth, starts_segment=not index
                )
            )
    return track


def user_data(random, day=0):
    waypoints = [waypoint(random) for _ in range(random.randint(3, 12))]
    first = waypoints[0]
    waypoints += [waypoint(random, (first.latitude, first.longitude)) for _ in range(2)]
    routes = [
        Route(
            name(random),
            [*waypoints[1:3], *(waypoint(random) for _ in range(random.randint(0, 9)))],
        )
        for _ in range(2)
    ]
    tracks = [log(random, day=day), log(random, name(random), timed=False)]
    area = Boundary(name(random), [position(random) for _ in range(4)])
    return UserData(waypoints=waypoints, routes=routes, tracks=tracks, boundaries=[area])


def through_a_plotter(data):
    """In capitals, and with a symbol, a display mode and a time for each place."""

    def place(point):
        return replace(
            point,
            name=point.name.upper(),
            notes=point.notes.upper(),
            symbol=point.symbol or "Waypoint",
            display=point.display or "SymbolAndName",
            time=point.time or NOON + timedelta(days=400),
        )

    def line(item):
        return replace(item, name=item.name.upper())

    return UserData(
        waypoints=list(map(place, data.waypoints)),
        routes=[line(replace(r, points=list(map(place, r.points)))) for r in data.routes],
        tracks=list(map(line, data.tracks)),
        boundaries=list(map(line, data.boundaries)),
    )
