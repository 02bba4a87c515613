"""The steps between reading and writing, in their order."""

from dataclasses import dataclass

from admconv.base.options import Options
from admconv.base.report import Report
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
    data = select(data, selection, report)
    if shaping == Shaping():
        return data
    from admconv.operations.reshape import simplify, split_segments

    if shaping.split_segments:
        data = split_segments(data)
    if shaping.simplify is not None:
        data = simplify(data, shaping.simplify, report)
    return data
