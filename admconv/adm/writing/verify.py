"""Reads a new ADM image back, and compares it with what was to be written."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from math import isnan
from operator import sub

from admconv.adm.image.find_subfiles import locate_subfiles
from admconv.adm.image.subfile import Findings
from admconv.adm.reading.decode import Decoder
from admconv.adm.reading.find_tables import read_structure
from admconv.adm.table.fields import KIND_BY_NAME
from admconv.adm.writing.encode import PLACE_VALUES
from admconv.base.errors import WriteError, quote
from admconv.model import Boundary, Line, Route, Track, Waypoint, grid

# Half a unit for rounding, and half for the shortest decimal.
_TOLERANCE = 1.001 / grid.UNITS_PER_DEGREE


def verify(
    image: bytes,
    expected: Mapping[str, Iterable[Waypoint | Line]],
    unknown: Mapping[str, bytes],
    encoding: str | None,
) -> None:
    findings = Findings()
    subfiles = {subfile.name: subfile for subfile in locate_subfiles(image, findings).subfiles}
    if subfiles.keys() != {*expected, *unknown}:
        raise _mismatch("the directory")
    for name, data in unknown.items():
        if subfiles[name].data != data:
            raise _mismatch(name)
    for name, objects in expected.items():
        structure = read_structure(subfiles[name], KIND_BY_NAME[name], findings)
        found = (
            Decoder(structure, encoding, findings)
            if structure and structure.spans is not None
            else ()
        )
        for wanted, got in zip_longest(objects, found):
            if not _same(wanted, got):
                raise _mismatch(f"{quote(wanted.name)} in {name}" if wanted else name)
    for finding in findings.listed:
        if finding.severity == "error":
            raise _mismatch(finding.place)


def _mismatch(what: str) -> WriteError:
    cause = f"{what} did not read back as it was written, so nothing was written"
    return WriteError(cause, hint="This is a fault in admconv. Please report it.", code="verify")


def _same(wanted: object, got: object) -> bool:
    if isinstance(wanted, Waypoint) and isinstance(got, Waypoint):
        return all(_same_value(n, getattr(wanted, n), getattr(got, n)) for n in PLACE_VALUES)
    if isinstance(wanted, Route) and isinstance(got, Route):
        pairs = zip_longest(wanted.points, got.points)
        return wanted.name == got.name and all(_same(*pair) for pair in pairs)
    if isinstance(wanted, Track) and isinstance(got, Track):
        return (
            (wanted.name, wanted.segments) == (got.name, got.segments)
            and _same_value("color", wanted.color, got.color)
            and _same_angles(wanted.latitudes, got.latitudes)
            and _same_angles(wanted.longitudes, got.longitudes)
            and _same_numbers(wanted.times, got.times)
            and _same_numbers(array("f", wanted.depths), array("f", got.depths))
            and _same_numbers(array("f", wanted.temperatures), array("f", got.temperatures))
        )
    if isinstance(wanted, Boundary) and isinstance(got, Boundary):
        names = ("name", "closed", "warning_distance", "alarm")
        angles = ([angle for point in b.points for angle in point] for b in (wanted, got))
        return _same_angles(*angles) and all(
            _same_value(name, getattr(wanted, name), getattr(got, name)) for name in names
        )
    return False


def _same_value(name: str, wanted: object, got: object) -> bool:
    if wanted == got or (name in ("symbol", "display", "color") and not wanted):
        return True
    if not isinstance(wanted, int | float) or not isinstance(got, float):
        return False
    if name in ("latitude", "longitude"):
        return _same_angles([wanted], [got])
    return grid.float32_bits(wanted) == grid.float32_bits(got)


def _same_angles(wanted: Sequence[float], got: Sequence[float]) -> bool:
    if len(wanted) != len(got):
        return False
    return max(map(abs, map(sub, wanted, got)), default=0) <= _TOLERANCE or all(
        abs((a - b + 180) % 360 - 180) <= _TOLERANCE for a, b in zip(wanted, got, strict=True)
    )


def _same_numbers(wanted: "array[float]", got: "array[float]") -> bool:
    return wanted.tobytes() == got.tobytes() or all(
        a == b or (isnan(a) and isnan(b)) for a, b in zip(wanted, got, strict=True)
    )
