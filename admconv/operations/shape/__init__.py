"""The steps between reading and writing, in their order."""

from dataclasses import dataclass

from admconv.base import catalogue
from admconv.base.options import LinesAs, Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.model import UserData, is_empty
from admconv.operations.select import Selection, Split, select
from admconv.operations.sense import excuse_left_out


@dataclass(frozen=True)
class Shaping:
    """Each field is the command-line option of the same name."""

    split_segments: bool = False
    simplify: float | None = None
    turn_into: LinesAs | None = None
    symbol: str | None = None
    depth_from_elevation: bool = False


def shape(
    data: UserData, selection: Selection, shaping: Shaping, options: Options, report: Report
) -> UserData:
    whole = data
    data = select(whole, selection, report, _outings(options) if shaping.split_segments else None)
    may_mean_outings = selection.names and is_empty(data) and not shaping.split_segments
    if may_mean_outings and select(whole, selection, Report(), _outings(options)).tracks:
        report.add(catalogue.OUTINGS_WOULD_MATCH)
    if selection != Selection():
        excuse_left_out(data, report)
    return data if shaping == Shaping() else _reshape(data, shaping, report)


def _outings(options: Options) -> Split:
    from admconv.operations.shape.outings import Outings

    return Outings(parse_zone(options.timezone)).of


def _reshape(data: UserData, shaping: Shaping, report: Report) -> UserData:
    from admconv.operations.shape.fill_in import depths_from_elevations, fill_symbols
    from admconv.operations.shape.simplify import simplify
    from admconv.operations.shape.turn_into import turn_into

    if shaping.split_segments and not data.tracks:
        report.add(catalogue.NOTHING_TO_SPLIT)
    if shaping.symbol:
        data = fill_symbols(data, shaping.symbol, report)
    if shaping.depth_from_elevation:
        data = depths_from_elevations(data, report)
    if shaping.turn_into:
        data = turn_into(data, shaping.turn_into, report)
    if shaping.simplify is not None:
        data = simplify(data, shaping.simplify, report)
    return data
