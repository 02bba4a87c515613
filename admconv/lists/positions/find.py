"""Decides which columns give a list's positions."""

import re
from dataclasses import dataclass, field, replace
from math import isnan

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.headings import AXES, GIVEN, WEAK
from admconv.lists.positions.by_header import headed_pairs, shape_column
from admconv.lists.positions.by_values import guess_position
from admconv.lists.positions.doubts import Doubts
from admconv.lists.positions.notation import settle_notation
from admconv.lists.positions.pair import Pair
from admconv.lists.positions.sample import Sample, is_negative
from admconv.lists.table import Column, Table
from admconv.text.coordinates import HEMISPHERES, NAME_THE_CRS, PLAIN
from admconv.text.datums import old_datum


@dataclass
class Positions:
    # One for each place in a row, such as the two ends of a transect.
    pairs: list[Pair] = field(default_factory=list)
    # Those that should give the first place once more.
    repeats: list[Pair] = field(default_factory=list)
    # Lines, areas and the like, in well-known text.
    shapes: Column | None = None
    # Nothing says the longitudes' hemisphere.
    is_unsigned: bool = False

    @property
    def columns(self) -> list[Column]:
        used = [column for pair in self.pairs + self.repeats for column in pair.columns]
        return [*used, self.shapes] if self.shapes else used


class PositionFinder:
    def __init__(self, table: Table, options: Options, report: Report, is_projected: bool) -> None:
        self._table = table
        self._options = options
        self._report = report
        self._is_projected = is_projected
        self._samples: dict[Pair, Sample] = {}
        # Why the pairs that cannot be read cannot.
        self._errors: list[ReadError] = []

    def find(self) -> Positions:
        pairs, shapes = self.readable_pairs(), shape_column(self._table)
        if shapes and not any(pair.heading.rank == GIVEN for pair in pairs):
            # The rows that are no line or area may give their position in other columns.
            return Positions([p for p in pairs if shapes not in p.columns][:1], shapes=shapes)
        if not pairs and not self._errors:
            pairs = self._readable([self._guessed()])
        if not pairs:
            raise self._errors[0]
        places = _places(pairs)
        found = Positions(places, self._repeats(pairs) if len(places) == 1 else [])
        if self._table.is_ours or self._is_projected:
            return found
        # Signs of its own are to be trusted more.
        for repeat in [] if any(map(is_negative, self._samples[places[0]].all)) else found.repeats:
            _borrow_hemispheres(places[0], repeat, self._samples[repeat])
        spare = [column for column in self._table.columns if column not in found.columns]
        for pair in places:
            Doubts(pair, self._samples[pair], self._table, spare, self._options).report(
                self._report
            )
        is_said = (
            self._samples[places[0]].is_marked("longitude")
            or places[0].notations["longitude"].hemisphere
        )
        found.is_unsigned = not is_said
        return found

    def readable_pairs(self) -> list[Pair]:
        """Those that headers name, the best first."""
        pairs = self._readable([self._swapped(pair) for pair in headed_pairs(self._table)])
        if self._table.is_ours or len(pairs) == 1:
            return pairs[:1]
        return sorted(pairs, key=self._merit, reverse=True)

    def _repeats(self, pairs: list[Pair]) -> list[Pair]:
        """Whole numbers under `Länge` and `Breite` are a ship's length and beam."""
        same_end = [pair for pair in pairs[1:] if pair.heading.end in ("", pairs[0].heading.end)]
        return [pair for pair in same_end if self._is_whole(pair) <= self._is_whole(pairs[0])]

    def _is_whole(self, pair: Pair) -> bool:
        return all(map(cells.is_whole, self._samples[pair].all))

    def _swapped(self, pair: Pair) -> Pair:
        """Letters say which is which, so `--swap-axes` is for the columns that have none."""
        if not self._options.swap_axes:
            return pair
        if pair.is_one_column:
            return Pair.in_one(pair.latitude.degrees, not pair.is_reversed)
        is_lettered = any(
            a.letters or a.degrees.share(cells.letter_in) for a in pair.angles.values()
        )
        return pair if is_lettered else Pair(pair.longitude, pair.latitude)

    def _readable(self, pairs: list[Pair]) -> list[Pair]:
        readable = []
        for pair in pairs:
            sample = self._samples[pair] = Sample(pair, self._table)
            try:
                self._settle(pair, sample)
                readable.append(pair)
            except ReadError as error:
                error.place = self._table.place(sample.batch.numbers[0]) if sample.all else ""
                if pair.heading.rank == GIVEN:
                    raise
                self._errors.append(error)
        return readable

    def _settle(self, pair: Pair, sample: Sample) -> None:
        if not self._is_projected:
            settle_notation(pair, sample, self._table, self._options)
        elif sample.all and not sample.is_beyond_degrees:
            cause = f"{pair.label} hold degrees, but --crs names a system in metres or feet"
            raise ReadError(cause, hint="Leave out --crs.", code="bad-position")
        else:
            pair.notations = dict.fromkeys(pair.angles, PLAIN)

    def _merit(self, pair: Pair) -> tuple[float, ...]:
        sample, heading = self._samples[pair], pair.heading
        good = sum(self._is_projected or 0 < abs(y) <= 90 for y in pair.read(sample.batch, {})[0])
        readable = min(good / (len(sample.texts["latitude"]) or 1), 1)
        filled = len(pair.latitude.degrees.filled) / (len(self._table.head.numbers) or 1)
        decimals = max((len(found["decimals"] or "") for found in sample.lone), default=0)
        return (
            heading.rank == GIVEN,
            readable > 0.5,
            heading.rank < WEAK,
            bool(old_datum(pair.label)) == bool(self._options.crs),
            not self._is_whole(pair),
            sample.is_marked("latitude") or sample.is_marked("longitude"),
            round(readable * filled, 1),
            decimals >= 4 and pair.notations["latitude"].lone == "dd",
            -heading.rank,
        )

    def _guessed(self) -> Pair:
        guess = guess_position(self._table)
        if guess is None:
            raise _no_columns(self._table)
        pair = guess.pair
        is_headed = any(column.heading.attribute == "position" for column in pair.columns)
        # A header that we do not know says what these are, and it may not be a position.
        if self._table.has_header and not (guess.order_is_known or is_headed):
            raise _no_columns(self._table, pair)
        if pair.is_one_column or not guess.order_is_known:
            pair = self._swapped(pair)
        if not guess.is_lettered:
            self._report.add(catalogue.POSITION_COLUMNS_GUESSED, columns=_which_is_which(pair))
        return pair


def _places(pairs: list[Pair]) -> list[Pair]:
    """The best pair, or the best for each end of a transect, or for each numbered corner."""
    best: dict[str, Pair] = {}
    for pair in pairs:
        best.setdefault(pair.heading.end, pair)
    start = best.get("start") or best.get("")
    if start and "end" in best:
        return [start, best["end"]]
    numbered = [best[end] for end in sorted(best) if end.isdecimal()]
    is_chosen = pairs[0].heading.rank == GIVEN and not pairs[0].heading.end
    return numbered if len(numbered) > 1 and not is_chosen else pairs[:1]


def _borrow_hemispheres(pair: Pair, repeat: Pair, sample: Sample) -> None:
    """Where a second copy is negative throughout, so are the coordinates that have no sign."""
    for axis, degrees in zip(pair.angles, repeat.read(sample.batch, {}), strict=True):
        known = [value for value in degrees if value and not isnan(value)]
        is_throughout = known and sum(value < 0 for value in known) > 0.95 * len(known)
        if is_throughout and not pair.notations[axis].hemisphere:
            pair.notations[axis] = replace(pair.notations[axis], hemisphere=HEMISPHERES[axis][1])


def _which_is_which(pair: Pair) -> str:
    latitude, longitude = (angle.degrees.index + 1 for angle in pair.angles.values())
    if pair.is_one_column:
        return f"column {latitude}, with the {AXES[pair.is_reversed]} first"
    return f"column {latitude} as latitude and column {longitude} as longitude"


def _no_columns(table: Table, likely: Pair | None = None) -> ReadError:
    columns = [c for c in table.columns[:100] if c.mostly(cells.starts_like_angle)]
    if likely:
        columns = [angle.degrees for angle in likely.angles.values()]
    one, other = [*(str(column.index + 1) for column in columns), "COLUMN", "COLUMN"][:2]
    cause = "read as a list, it shows no columns of latitude and longitude"
    if re.search(r"(?i)easting|northing|\butm", " ".join(table.titles)):
        cause = "the coordinates look projected, and no header says which is which"
        hint = f"Name them, as in --columns x={one},y={other}. {NAME_THE_CRS}"
    elif likely and likely.is_one_column:
        hint = f"Name the column that has both: --columns position={one}"
    else:
        other_way = f" or --columns lat={other},lon={one}" if one != other else ""
        hint = f"Name them by header or number, as in --columns lat={one},lon={other}{other_way}"
    place = table.place(table.head.numbers[0]) if table.head.numbers else ""
    return ReadError(cause, place=place, hint=hint, code="no-columns")
