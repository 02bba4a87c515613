"""Decides which columns give a list's positions."""

import re
from dataclasses import dataclass, field

from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.doubts import has_minutes, old_datum, refuse_loose_parts, report_doubts
from admconv.lists.find_angles import AngleFinder
from admconv.lists.guess import guess_position
from admconv.lists.headings import AXES, GIVEN, WEAK, heading_of, words_of
from admconv.lists.notation import Sample, settle_notation
from admconv.lists.pairs import Angle, Pair
from admconv.lists.table import Column, Table
from admconv.text.coordinates import NAME_THE_CRS


@dataclass
class Positions:
    # One for each place in a row, such as the two ends of a transect.
    pairs: list[Pair] = field(default_factory=list)
    # Those that should give the first place once more.
    repeats: list[Pair] = field(default_factory=list)
    # Lines, areas and the like, in well-known text.
    shapes: Column | None = None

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
        self._samples: dict[int, Sample] = {}
        self._errors: list[ReadError] = []

    def find(self) -> Positions:
        shapes = self._shapes()
        pairs = self.headed_pairs()
        if shapes and not any(pair.heading.rank == GIVEN for pair in pairs):
            return Positions(shapes=shapes)
        if not pairs and self._errors:
            raise self._errors[0]
        pairs = pairs or [self._guessed()]
        places = self._places(pairs)
        found = Positions(
            places,
            [p for p in pairs if p not in places and p.heading.end in ("", places[0].heading.end)],
        )
        if not self._table.is_ours and not self._is_projected:
            self._report_doubts(found)
        return found

    def headed_pairs(self) -> list[Pair]:
        """Those that headers name and that can be read, the best first."""
        pairs = [pair for pair in self._two_columns() + self._one_column() if self._settle(pair)]
        if self._table.is_ours:
            return pairs[:1]
        return sorted(pairs, key=self._merit, reverse=True)

    def sample(self, pair: Pair) -> Sample:
        return self._samples[id(pair)]

    def _two_columns(self) -> list[Pair]:
        finder = AngleFinder(self._table.columns)
        latitudes, longitudes = finder.headed("latitude"), finder.headed("longitude")
        # North, south, east and west together are a box, and not a place.
        if {"E", "W"} <= {
            a.degrees.heading.hemisphere for a in longitudes if a.degrees.heading.rank == WEAK
        }:
            longitudes = [angle for angle in longitudes if angle.degrees.heading.rank != WEAK]
        matches = sorted(
            ((latitude, longitude) for latitude in latitudes for longitude in longitudes),
            key=lambda match: _difference(*match),
        )
        pairs = []
        for latitude, longitude in matches:
            if latitude in latitudes and longitude in longitudes:
                latitudes.remove(latitude)
                longitudes.remove(longitude)
                pairs.append(Pair(latitude, longitude))
        for pair in pairs:
            for axis, angle in pair.angles.items():
                finder.add_far_letters(angle, axis)
        return [self._swapped(pair) for pair in pairs]

    def _swapped(self, pair: Pair) -> Pair:
        """Letters say which is which, so `--swap-axes` is for the columns that have none."""
        is_lettered = any(
            a.letters or a.degrees.share(cells.letter_in) for a in pair.angles.values()
        )
        if self._options.swap_axes and not is_lettered:
            return Pair(pair.longitude, pair.latitude)
        return pair

    def _one_column(self) -> list[Pair]:
        pairs = []
        for column in self._table.columns:
            heading = column.heading
            is_named = (
                heading.attribute in ("position", "wkt") or "location" in column.title.lower()
            )
            fits = (
                column.mostly(lambda cell: cells.is_position(cell) or cells.is_wkt(cell))
                if is_named and column.sample
                else heading.attribute in ("position", "wkt")
            )
            if is_named and (fits or heading.rank == GIVEN) and column.index >= 0:
                is_reversed = _names_longitude_first(column) and not column.mostly(cells.is_wkt)
                pairs.append(Pair.in_one(column, is_reversed != self._options.swap_axes))
        return pairs

    def _shapes(self) -> Column | None:
        if self._table.is_ours:
            return None
        for column in self._table.columns:
            if column.heading.attribute in ("wkt", "position", "") and column.mostly(cells.is_wkt):
                text = "\n".join(column.cells)
                is_plain = not re.search(
                    r"(?i)multi|line|polygon|srid=(?!4326)|\( ?\S+ \S+ [^\s)]", text
                )
                return None if is_plain else column
        return None

    def _settle(self, pair: Pair) -> bool:
        sample = self._samples[id(pair)] = Sample(pair, self._table)
        is_projected = self._is_projected and sample.is_beyond_degrees
        if self._is_projected and not is_projected and sample.all:
            cause = f"{pair.label} hold degrees, but --crs names a system in metres or feet"
            self._errors.append(ReadError(cause, hint="Leave out --crs.", code="bad-position"))
            return False
        try:
            settle_notation(pair, sample, self._table, self._options, is_projected)
        except ReadError as error:
            error.place = self._table.place(sample.batch.numbers[0])
            if pair.heading.rank == GIVEN:
                raise
            self._errors.append(error)
            return False
        return True

    def _merit(self, pair: Pair) -> tuple[float, ...]:
        sample, heading = self.sample(pair), pair.heading
        rows = len(self._table.head.numbers) or 1
        latitudes = pair.read(sample.batch, {})[0]
        readable = sum(self._is_projected or 0 < abs(y) <= 90 for y in latitudes) / (
            len(latitudes) or 1
        )
        decimals = max((len(found["decimals"] or "") for found in sample.lone), default=0)
        return (
            heading.rank == GIVEN,
            readable > 0.5,
            heading.rank < WEAK and not old_datum(pair.label),
            bool(pair.latitude.minutes) or any(not cells.is_whole(text) for text in sample.all),
            sample.is_marked("latitude") or sample.is_marked("longitude"),
            round(readable * len(pair.latitude.degrees.filled) / rows, 1),
            not has_minutes(pair, sample) and decimals >= 4,
            -heading.rank,
        )

    def _places(self, pairs: list[Pair]) -> list[Pair]:
        best: dict[str, Pair] = {}
        for pair in pairs:
            best.setdefault(pair.heading.end, pair)
        if "start" in best and "end" in best:
            return [best["start"], best["end"]]
        if "" in best and "end" in best:
            return [best[""], best["end"]]
        numbered = [best[end] for end in sorted(best) if end.isdecimal()]
        is_chosen = pairs[0].heading.rank == GIVEN and not pairs[0].heading.end
        return numbered if len(numbered) > 1 and not is_chosen else pairs[:1]

    def _guessed(self) -> Pair:
        table, guess = self._table, guess_position(self._table)
        if guess is None:
            raise no_columns(table)
        pair = guess.pair
        is_position = (
            pair.heading.attribute == "position"
            or pair.longitude.degrees.heading.attribute == "position"
        )
        # A header that we do not know says what these are, and it may not be a position.
        if table.has_header and not (guess.order_is_known or is_position):
            raise no_columns(table, pair)
        if pair.is_one_column:
            pair.is_reversed = self._options.swap_axes
        elif not guess.order_is_known:
            pair = self._swapped(pair)
        if not self._settle(pair):
            raise self._errors[-1]
        if not guess.is_lettered:
            taken = (
                f"column {pair.latitude.degrees.index + 1} as latitude and column "
                f"{pair.longitude.degrees.index + 1} as longitude"
            )
            if pair.is_one_column:
                taken = (
                    f"column {pair.latitude.degrees.index + 1}, with the {AXES[pair.is_reversed]} "
                    "first"
                )
            message = (
                f"no header names the positions, so we took {taken}; if that is wrong, use "
                "--columns or --swap-axes"
            )
            self._report.warn("columns-guessed", message, count=None)
        return pair

    def _report_doubts(self, found: Positions) -> None:
        used = found.columns
        for pair in found.pairs:
            spare = [column for column in self._table.columns if column not in used]
            refuse_loose_parts(pair, spare, self._report)
            report_doubts(pair, self.sample(pair), self._table, self._options, self._report)


def _difference(latitude: Angle, longitude: Angle) -> tuple[int, ...]:
    """Two coordinates belong together if their headers say the same, and they stand close."""
    one, other = latitude.degrees.heading, longitude.degrees.heading
    return (
        (one.rank == GIVEN) != (other.rank == GIVEN),
        one.end != other.end,
        one.unknown != other.unknown,
        abs(one.rank - other.rank) if one.rank != GIVEN else 0,
        bool(latitude.minutes) != bool(longitude.minutes),
        one.notation != other.notation,
        _shape(latitude) != _shape(longitude),
        abs(latitude.degrees.index - longitude.degrees.index),
    )


def _shape(angle: Angle) -> int:
    """How many numbers its first cell has."""
    return len(re.findall(r"[\d.,]+", "".join(angle.degrees.sample[:1])))


def _names_longitude_first(column: Column) -> bool:
    axes = [heading_of(word).attribute for word in words_of(column.title)]
    return next((axis for axis in axes if axis in AXES), "") == "longitude" and "latitude" in axes


def no_columns(table: Table, likely: Pair | None = None) -> ReadError:
    if re.search(r"(?i)easting|northing|\butm", " ".join(table.titles)):
        cause = (
            "the coordinates look projected (easting, northing), and no header says which is which"
        )
        return ReadError(
            cause, hint=f"Use --columns x=COLUMN,y=COLUMN. {NAME_THE_CRS}", code="no-columns"
        )
    numbers = [c.index + 1 for c in table.columns[:100] if c.mostly(cells.starts_like_angle)]
    if likely and not likely.is_one_column:
        numbers = [angle.degrees.index + 1 for angle in likely.angles.values()]
    hint = "Name the columns, by header or number: --columns lat=COLUMN,lon=COLUMN"
    if likely and likely.is_one_column:
        hint = f"Name its column: --columns position={likely.latitude.degrees.index + 1}"
    elif len(numbers) > 1:
        one, other = numbers[:2]
        hint = (
            f"Name the columns, as in --columns lat={one},lon={other} or --columns "
            f"lat={other},lon={one}"
        )
    place = table.place(table.head.numbers[0]) if table.head.numbers else ""
    cause = "read as a list, it shows no columns of latitude and longitude"
    return ReadError(cause, place=place, hint=hint, code="no-columns")
