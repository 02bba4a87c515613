"""Reads ESRI shapefiles, loose or zipped, with pyshp."""

import struct
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from itertools import pairwise, repeat
from types import ModuleType
from typing import Any, BinaryIO, NamedTuple

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report, counted
from admconv.formats.common.charts import take_chart_symbol
from admconv.formats.shapefile.layers import Layer, layers_of
from admconv.lists import FeatureReader, Geometry, Record, named_cells
from admconv.model import UserData
from admconv.text.crs import import_gis
from admconv.text.positions import PositionReader

# pyshp has no one exception for a damaged file.
_DAMAGE = (struct.error, ValueError, LookupError, TypeError, OverflowError, EOFError, MemoryError)
# The kinds of a MultiPatch's parts.
_STRIP, _INNER_RING, _LATER_RING = 0, 3, 5

Corners = list[tuple[float, ...]]


class _Feature(NamedTuple):
    place: str
    geometry: Geometry
    cells: dict[str, object]


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    layers = [_read_layer(layer, options, report) for layer in layers_of(stream)]

    all_cells = [feature.cells for features in layers for feature in features]
    reader = FeatureReader(options, report, "attributes", all_cells=all_cells)
    for features in layers:
        _add_layer(features, reader)
    return reader.finish()


def _add_layer(features: list[_Feature], reader: FeatureReader) -> None:
    symbols = [take_chart_symbol(each.cells, "", reader) for each in features]
    records = [
        Record(each.cells, position=each.geometry.only_point, has_points=bool(each.geometry.points))
        for each in features
    ]
    for feature, values, symbol in zip(
        features, reader.read_records(records), symbols, strict=True
    ):
        if feature.geometry.points and symbol:
            values["symbol"] = values.get("symbol") or symbol
        reader.add(feature.geometry, values, feature.place)


def _pyshp() -> ModuleType:
    return import_gis("shapefile", "this is a shapefile, which needs pyshp", code="missing-extra")


def _read_layer(layer: Layer, options: Options, report: Report) -> list[_Feature]:
    positions = layer.position_reader(options, report)
    decode = layer.decoder(options, report)
    features = []
    for place, shape, row in _shapes_and_rows(layer, options, report):
        cells = named_cells((decode(name), _cell(value, decode)) for name, value in row)
        geometry = _geometry(shape, positions, place)
        geometry.drop_zero_heights()
        geometry.drop_gaps()
        features.append(_Feature(place, geometry, cells))
        measures = sum(map(bool, getattr(shape, "m", ())))
        report.add(catalogue.MEASURES_DROPPED, count=measures)
        if layer.has_odd_heights and any(getattr(shape, "z", ())):
            report.add(catalogue.HEIGHT_UNIT_ASSUMED)
    return features


def _cell(value: object, decode: Callable[[str], str]) -> object:
    return decode(value) if isinstance(value, str) else value


def _shapes_and_rows(
    layer: Layer, options: Options, report: Report
) -> Iterator[tuple[str, Any, list[tuple[str, object]]]]:
    """Texts come as ASCII with their other bytes escaped, as one file may mix encodings."""
    with _opened(layer) as reader:
        # By the index if there is one, as an editor may leave old shapes between those in use.
        shapes = None if layer.shx else reader.shapes()
        count = reader.numShapes if shapes is None else len(shapes)
        if layer.dbf and count != reader.numRecords:
            records = counted(reader.numRecords, "record")
            cause = f"the .shp has {counted(count, 'shape')}, but the .dbf has {records}"
            raise ReadError(cause, place=layer.name, code="bad-shapefile")
        names = [field[0] for field in reader.fields[1:]] if layer.dbf else []
        for index in range(count):
            place = layer.place(index)
            try:
                with _damage_as_error(place):
                    row = reader.record(index) if layer.dbf else []
                    shape = reader.shape(index) if shapes is None else shapes[index]
            except ReadError as error:
                _pass_over(error, options, report)
                continue
            if row is None:
                report.add(catalogue.DELETED_RECORDS)
            else:
                yield place, shape, list(zip(names, row, strict=True))


def _pass_over(error: ReadError, options: Options, report: Report) -> None:
    if not options.salvage:
        error.hint = "--salvage passes over what cannot be read."
        raise error
    report.add(catalogue.BAD_SHAPES, detail=error.place)


@contextmanager
def _opened(layer: Layer) -> Iterator[Any]:
    # Streams and never a name, which pyshp would fetch if it looked like an address.
    contents = {"shp": layer.shp, "shx": layer.shx, "dbf": layer.dbf}
    streams: dict[str, Any] = {part: BytesIO(raw) for part, raw in contents.items() if raw}
    try:
        with _damage_as_error(layer.name), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield _pyshp().Reader(**streams, encoding="ascii", encodingErrors="surrogateescape")
    finally:
        # pyshp keeps its readers for ever.
        for each in streams.values():
            each.close()


@contextmanager
def _damage_as_error(place: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, _pyshp().ShapefileException) as error:
        cause = f"the shapefile is damaged or cut off: {quote(error, 100)}"
        raise ReadError(cause, place=place, code="bad-shapefile") from None


def _geometry(shape: Any, positions: PositionReader, place: str) -> Geometry:
    heights = getattr(shape, "z", None) or repeat(0)
    corners: Corners = [(x, y, z) for (x, y, *_), z in zip(shape.points, heights, strict=False)]
    kind = shape.shapeTypeName
    if not corners:
        return Geometry()
    if "POINT" in kind:
        return Geometry(points=[Geometry.part_of(corners, positions, place)])
    parts = [corners[start:stop] for start, stop in pairwise([*shape.parts, len(corners)])]
    if kind.startswith("POLYLINE"):
        return Geometry(lines=[Geometry.part_of(part, positions, place) for part in parts])
    geometry = Geometry()
    if kind != "MULTIPATCH":
        geometry.add_rings([Geometry.part_of(ring, positions, place) for ring in parts])
        return geometry
    for rings in _patches(parts, shape.partTypes):
        geometry.polygons.append([Geometry.part_of(ring, positions, place) for ring in rings])
    return geometry


def _patches(parts: list[Corners], kinds: list[int]) -> list[list[Corners]]:
    """The outline of each surface, as seen from above."""
    polygons: list[list[Corners]] = []
    for part, kind in zip(parts, kinds, strict=False):
        if kind in (_INNER_RING, _LATER_RING) and polygons:
            polygons[-1].append(part)
        else:
            polygons.append([part[::2] + part[1::2][::-1] if kind == _STRIP else part])
    return polygons
