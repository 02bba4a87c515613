"""The steps between reading and writing, in their order."""

from dataclasses import dataclass

from admconv.base.options import Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.model import UserData
from admconv.operations.select import Selection, select


@dataclass(frozen=True)
class Shaping:
    """Each field is the command-line option of the same name."""

    split_segments: bool = False
    simplify: float | None = None


def shape(
    data: UserData, selection: Selection, shaping: Shaping, options: Options, report: Report
) -> UserData:
    if shaping == Shaping():
        return select(data, selection, report)
    from admconv.operations.outings import Outings
    from admconv.operations.simplify import simplify

    split = Outings(parse_zone(options.timezone)).of if shaping.split_segments else None
    data = select(data, selection, report, split)
    if split and not data.tracks:
        report.info("option-unused", "there are no tracks for --split-segments", count=None)
    if shaping.simplify is not None:
        data = simplify(data, shaping.simplify, report)
    return data
