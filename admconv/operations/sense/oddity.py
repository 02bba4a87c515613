"""Something that cannot be right, and where it is."""

from admconv.base import catalogue
from admconv.base.catalogue import NoticeKind
from admconv.base.errors import quote
from admconv.base.report import Finding
from admconv.model import Line, Waypoint

# By their codes, the kinds that this check reports.
KINDS_BY_CODE = {
    kind.code: kind
    for kind in (
        catalogue.NO_FIX,
        catalogue.MIRRORED,
        catalogue.SWAPPED,
        catalogue.FAST_LEGS,
        catalogue.TIMES_BACKWARDS,
        catalogue.IMPOSSIBLE_DEPTHS,
        catalogue.IMPOSSIBLE_TEMPERATURES,
        catalogue.IMPOSSIBLE_RADII,
        catalogue.NO_LEGS,
    )
}


def finding_at(
    kind: NoticeKind, message: str, item: Waypoint | Line, point: int | None = None
) -> Finding:
    """Return a finding about a place, a line, or the point of a line that has this index.

    For data from an ADM file it also gives the offset of the record.
    """
    where = name_of(item) if point is None else f"{name_of(item)}, point {point + 1}"
    native = item._native
    if native is None or (point is not None and point >= len(native.point_offsets)):
        return Finding(kind.severity, kind.code, message, where=where)
    offset = native.offset if point is None else native.point_offsets[point]
    return Finding(kind.severity, kind.code, message, native.subfile, offset, where=where)


def name_of(item: Waypoint | Line) -> str:
    noun = "point" if isinstance(item, Waypoint) else type(item).__name__.lower()
    return f"{noun} {quote(item.name)}"
