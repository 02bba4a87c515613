"""The outlines of areas: which way they run, and how they are cut at 180° and joined again.

A ring ends where it began. A chain is a part of one, from the date line to the date line.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import copysign, nan

from admconv.model.date_line import Corner, Cut, is_on_line, may_cross
from admconv.model.geometry import continuous_longitudes

Ring = list[Corner]

# Other programs round the two sides of a cut alike, but may not have made them alike.
_SEAM_DECIMALS = 7


def is_clockwise(ring: Sequence[Sequence[float]]) -> bool:
    """Say whether a ring of longitudes and latitudes runs clockwise on the earth.

    It may cross the date line, or go round a pole.
    """
    xs, ys = [corner[0] for corner in ring], [corner[1] for corner in ring]
    if may_cross(xs) and not all(map(is_on_line, xs)):
        xs = continuous_longitudes(xs)
    legs = zip(pairwise(xs), pairwise(ys), strict=True)
    # Twice the area down to the equator. What is left of a turn round the earth encloses a pole.
    area = sum((x2 - x1) * (y1 + y2) for (x1, x2), (y1, y2) in legs)
    turn = xs[-1] - xs[0] if xs else 0
    if abs(turn) > 180:
        area -= 2 * turn * copysign(90, area * turn)
    return area > 0


def cut_ring(ring: Ring) -> list[Ring]:
    """Return the areas on each side of the date line, for a ring that runs anticlockwise."""
    first = next((at for at, (x, _) in enumerate(ring) if abs(x) != 180), None)
    if first is None or not may_cross([x for x, _ in ring]):
        return [ring]
    xs, ys = zip(*ring[first:-1], *ring[: first + 1], strict=True)
    cut = Cut(xs, ys, [range(len(xs))])
    if not cut.marks:
        return [ring]
    head, *others = cut.positions()
    if not others:
        return [head]
    chains = [_to_first_touch(chain) for chain in (*others[:-1], others[-1] + head[1:])]
    turns = round(sum(chain[-1][0] - chain[0][0] for chain in chains) / 360)
    # Anticlockwise, a ring goes east round the north pole and west round the south pole.
    edge, pole = copysign(180, turns), copysign(90, turns)
    chains += [[(edge, pole), (0, pole), (-edge, pole)]] * abs(turns)
    return _closed(chains, _next_along_line(chains))


def _to_first_touch(chain: Ring) -> Ring:
    """Return a chain without a last stretch along the line, which closing it draws again."""
    while abs(chain[-2][0]) == 180:
        chain.pop()
    return chain


def _next_along_line(chains: list[Ring]) -> dict[int, int]:
    """Return, for each chain's number, that of the chain which follows it on its side.

    Going north, the date line lies inside the area between the n-th end and the n-th start.
    """
    numbers = range(len(chains))
    by_end = sorted(numbers, key=lambda number: chains[number][-1])
    by_start = sorted(numbers, key=lambda number: chains[number][0])
    return dict(zip(by_end, by_start, strict=True))


def _closed(chains: list[Ring], following: dict[int, int]) -> list[Ring]:
    """Return the rings that come of following each chain by its next, until one closes."""
    rings = []
    for number in range(len(chains)):
        ring: Ring = []
        while number in following:
            ring += chains[number]
            number = following.pop(number)
        if ring:
            rings.append([*ring, ring[0]])
    return rings


def join_rings(rings: list[Ring]) -> list[Ring]:
    """Make one of the areas that share a stretch of the line, where they must have been cut.

    The rings come and go anticlockwise, but a hole that the joining closes goes clockwise.
    """
    stops = sorted({_seam(corner) for ring in rings for corner in ring if is_on_line(corner[0])})
    legs = [list(_legs(ring, stops)) for ring in rings]
    stretches = Counter(_stretch(*leg) for own in legs for leg in own)
    shared = {
        stretch
        for stretch, count in stretches.items()
        if stretch and count == stretches[stretch[1], stretch[0]]
    }
    whole, chains = [], []
    for ring, own in zip(rings, legs, strict=True):
        gaps = [at for at, leg in enumerate(own) if _stretch(*leg) in shared]
        if not gaps:
            whole.append(ring)
        # What lies between two shared legs is a chain. The last one runs on round the ring.
        for gap, next_gap in pairwise([*gaps, *(at + len(own) for at in gaps[:1])]):
            kept = [own[at % len(own)][0] for at in range(gap + 1, next_gap + 1)]
            if len(kept) > 1:
                chains.append(kept)
    following = _next_across_line(chains)
    return _closed([chain[:-1] for chain in chains], following) + whole


def _seam(corner: Corner) -> float:
    """Return the latitude by which a corner on the line is matched with the other side's."""
    return round(corner[1], _SEAM_DECIMALS)


def _stretch(start: Corner, end: Corner) -> tuple[float, float] | None:
    """Return the two latitudes of a leg that runs along the line, and None for any other."""
    is_along = is_on_line(start[0]) and is_on_line(end[0]) and _seam(start) != _seam(end)
    return (_seam(start), _seam(end)) if is_along else None


def _legs(ring: Ring, stops: list[float]) -> Iterator[tuple[Corner, Corner]]:
    """Yield a ring's legs. Those along the line are broken at each latitude in `stops`.

    That gives the two sides of a cut the same legs, although their corners may differ.
    """
    for start, end in pairwise(ring):
        between = []
        if stretch := _stretch(start, end):
            latitudes = stops[bisect_right(stops, min(stretch)) : bisect_left(stops, max(stretch))]
            latitudes.sort(reverse=stretch[0] > stretch[1])
            between = [(start[0], latitude, *[nan] * (len(start) - 2)) for latitude in latitudes]
        if start[:2] != end[:2]:
            yield from pairwise([start, *between, end])


def _next_across_line(chains: list[Ring]) -> dict[int, int]:
    """Return, for each chain's number, that of the chain which starts where it ends."""
    starting = defaultdict(list)
    for number, chain in enumerate(chains):
        starting[_seam(chain[0])].append(number)
    return {number: starting[_seam(chain[-1])].pop() for number, chain in enumerate(chains)}
