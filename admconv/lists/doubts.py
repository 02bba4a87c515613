"""Warns of what could make a list's positions wrong, although they can be read."""

import re

from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.lists import cells
from admconv.lists.find_angles import says_south_or_west
from admconv.lists.headings import AXES, GIVEN
from admconv.lists.notation import Sample, is_marked, looks_dotted
from admconv.lists.pairs import Angle, Pair
from admconv.lists.table import Column, Table
from admconv.text.coordinates import Axis

# Tens to hundreds of metres from WGS 84.
_OLD_DATUMS = {
    r"NAD[ _-]?(?:19)?27": 4267,
    r"ED[ _-]?(?:19)?50": 4230,
    r"OSGB[ _-]?(?:19)?36": 4277,
    r"AGD[ _-]?(?:19)?66": 4202,
    r"AGD[ _-]?(?:19)?84": 4203,
    r"NZGD[ _-]?(?:19)?49": 4272,
}


def old_datum(text: str) -> tuple[str, int] | None:
    """The name that the text gives an old datum, and its EPSG code."""
    for pattern, code in _OLD_DATUMS.items():
        if found := re.search(rf"(?i)(?<![a-z]){pattern}(?!\d)", text):
            return found[0], code
    return None


def has_minutes(pair: Pair, sample: Sample) -> bool:
    return pair.notations["latitude"].lone != "dd" or any(
        re.search(r"\d[^\d.,eE]+\d|\.\d+\.", text) for text in sample.all
    )


def unmarked_axes(pair: Pair) -> list[Axis]:
    """Those for which nothing says the hemisphere: no sign, letter, header or option."""
    return [
        axis
        for axis, angle in pair.angles.items()
        if not pair.notations[axis].hemisphere and not _any_marked(angle, pair)
    ]


def _any_marked(angle: Angle, pair: Pair) -> bool:
    if angle.letters:
        return True
    pattern = re.compile(
        r"(?<![\d°'])[-+−–]\.?\d|[NSEWOZVØÖnsew](?<!\d[eE])|\dE(?![-+\d])"
        if pair.is_one_column
        else r"(?m)^\s*[-+−–]|[A-Za-zØÖ](?![-+]\d)"
    )
    return any(
        pattern.search(
            "\n".join(cell for cell in column.cells if not cells.EMPTY_TEXT.fullmatch(cell))
        )
        for column in angle.columns
    )


def report_doubts(
    pair: Pair, sample: Sample, table: Table, options: Options, report: Report
) -> None:
    def warn(code: str, message: str) -> None:
        report.warn(code, message, count=None)

    if message := _unknown_hemisphere(pair, sample, options):
        warn("hemisphere-assumed", message)
    for axis, angle in pair.angles.items():
        if message := _doubtful_signs(angle, sample.texts[axis]):
            warn("hemisphere-assumed", message)
        if angle.minutes and any(
            cells.is_whole(text) for text in sample.texts[axis] if "°" not in text
        ):
            warn(
                "notation-assumed",
                f"empty cells of {quote(angle.minutes.label)} taken as 0 minutes",
            )
    if column := _doubtful_letters(pair):
        warn(
            "columns-guessed",
            f"{quote(column.label)} taken as the hemisphere; if it is none, use --columns "
            f"notes={column.index + 1}",
        )
    if not options.assume_coordinates and (style := looks_dotted(pair, sample)):
        warn(
            "notation-assumed",
            f"{pair.label} read as decimal degrees, but no fraction reaches .6; if the digits "
            f"after the point are minutes, use --assume-coordinates {style}",
        )
    if not options.assume_coordinates and _mixes_seconds_and_decimals(pair, sample):
        warn(
            "notation-assumed",
            f"{pair.label} have seconds, or decimals of a minute that lost a digit; for decimals "
            "throughout, use --assume-coordinates ddm",
        )
    if not options.crs and (datum := old_datum(_words_about(pair, table))):
        warn(
            "datum-assumed",
            f"positions taken as WGS 84, although the list mentions {datum[0]}; if they are in it, "
            f"use --crs EPSG:{datum[1]}",
        )


def _unknown_hemisphere(pair: Pair, sample: Sample, options: Options) -> str:
    if options.assume_hemisphere or not sample.all or not has_minutes(pair, sample):
        return ""
    unmarked = unmarked_axes(pair)
    # A list that has a minus anywhere, or says west in a header, leaves out what is positive.
    has_signs = (
        any(text.lstrip()[0] in "-−–" for text in sample.all)
        or pair.notations["longitude"].hemisphere
    )
    is_lettered = any(map(cells.letter_in, sample.all))
    if (
        not unmarked
        or has_signs
        or (len(unmarked) == 1 and not is_lettered and not pair.heading.hemisphere)
    ):
        return ""
    if unmarked == ["latitude"]:
        return (
            "latitudes have no letter, and were taken as north; if they are south, use "
            "--assume-hemisphere S"
        )
    return (
        "degrees and minutes have no sign or letter, and were taken as north and east; for "
        "others, use --assume-hemisphere W, S or SW"
    )


def _doubtful_signs(angle: Angle, texts: list[str]) -> str:
    label = quote(angle.degrees.label)
    negative = [text for text in texts if text.lstrip().startswith("-")]
    bare = [text for text in texts if not is_marked(text)]
    if not bare:
        return ""
    if negative and angle.degrees.heading.hemisphere in ("S", "W"):
        return (
            f"{label} has numbers with and without a minus, and all were taken as "
            f"{angle.degrees.heading.hemisphere}"
        )
    # A spreadsheet cannot keep the minus of -0.
    if negative and angle.minutes and all(text.startswith("0 ") for text in bare):
        return (
            f"0 degrees in {label} taken as positive, among negative ones; if they lost their "
            "minus, use --assume-hemisphere"
        )
    return ""


def _doubtful_letters(pair: Pair) -> Column | None:
    """Letters for one coordinate alone, under a header that does not call them a hemisphere."""
    found = [angle.letters for angle in pair.angles.values() if angle.letters]
    if (
        len(found) == 1
        and found[0].heading.unknown
        and found[0].heading.rank != GIVEN
        and says_south_or_west(found[0])
    ):
        return found[0]
    return None


def _mixes_seconds_and_decimals(pair: Pair, sample: Sample) -> bool:
    thirds = [
        found[1]
        for text in sample.all
        if (found := re.search(r"\d[^\d.,]+\d\d?[^\d.,]+(\d+)\s*[A-Z]?\s*$", text))
    ]
    doubtful = [third for third in thirds if len(third) < 3]
    is_telling = [len(third) == 3 or int(third[:9]) > 60 for third in thirds]
    return (
        bool(doubtful)
        and any(is_telling)
        and sum(is_telling) > len(thirds) / 10
        and pair.notations["latitude"].third != "ddm"
    )


def _words_about(pair: Pair, table: Table) -> str:
    datums = [column for column in table.columns if re.search("(?i)datum|crs|system", column.title)]
    values = [cell for column in datums for cell in set(column.sample)]
    return " ".join([*(column.title for column in pair.columns), table.remarks, *values])


def refuse_loose_parts(pair: Pair, spare: list[Column], report: Report) -> None:
    """A column that could change a position is never just unused."""
    whole = [
        axis
        for axis, angle in pair.angles.items()
        if not angle.minutes and angle.degrees.share(cells.is_whole) == 1
    ]
    split = [angle for angle in pair.angles.values() if angle.minutes]
    if len(split) == 1 and whole and split[0].minutes and not split[0].minutes.heading.part:
        cause = f"{quote(split[0].minutes.label)} may hold minutes, but the {whole[0]} has none"
        number = split[0].minutes.index + 1
        hint = f"If it does not, say what it holds: --columns notes={number}"
        raise ReadError(cause, hint=hint, code="ambiguous-columns")
    for column in spare:
        heading = column.heading
        if not column.sample or heading.rank == GIVEN:
            continue
        if (
            len(whole) == 2
            and heading.attribute in ("", *AXES)
            and column.mostly(cells.is_sixtieths)
        ):
            message = (
                f"positions are whole degrees; if {quote(column.label)} holds minutes, name it "
                "with --columns lat_min=COLUMN,lon_min=COLUMN"
            )
            report.warn("columns-guessed", message, count=None)
            return
        if heading.part == "hemisphere" and heading.attribute in AXES:
            angle = pair.latitude if heading.attribute == "latitude" else pair.longitude
            if not angle.letters and not angle.degrees.share(is_marked):
                cause = (
                    f"{quote(column.label)} has {quote(column.sample[0])}, which is no hemisphere"
                )
                hint = (
                    f"Use --columns notes={column.index + 1}, and --assume-hemisphere for the "
                    "hemisphere."
                )
                raise ReadError(cause, hint=hint, code="ambiguous-columns")
