"""Reads KML: ours, and that of Google Earth, My Maps, ArcGIS, GPSBabel and GDAL."""

from collections import ChainMap
from typing import BinaryIO

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.kml.reading.assemble import assemble
from admconv.formats.kml.reading.handler import KmlHandler
from admconv.formats.kml.reading.placemarks import Document
from admconv.formats.kml.reading.styles import complete_style
from admconv.lists import FeatureReader
from admconv.model import UserData, is_empty
from admconv.text.xml_reading import parse_xml


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    return read_documents([parse(stream, options, report)], options, report)


def parse(stream: BinaryIO, options: Options, report: Report) -> Document:
    handler = parse_xml(stream, KmlHandler, options, report)
    report.extend(handler.report.notices)
    return handler.contents.document


def read_documents(documents: list[Document], options: Options, report: Report) -> UserData:
    """The links that the documents still have are those that were not followed."""
    _link_up(documents)
    placemarks = [placemark for document in documents for placemark in document.placemarks]
    links = sum(len(document.links) for document in documents)
    report.add(catalogue.NETWORK_LINKS_DROPPED, count=links)
    all_cells = [placemark.data for placemark in placemarks]
    reader = FeatureReader(
        options, report, "data fields", feature_noun="placemark", all_cells=all_cells
    )
    data = assemble(placemarks, reader)
    if is_empty(data) and links:
        raise ReadError(
            "it holds only a NetworkLink to data that lies online, and links are never followed",
            hint='Export the data itself: in My Maps, untick "Keep data up to date with network '
            'link KML"; in Google Earth, save the places under the link.',
            code="network-link",
        )
    return data


def _link_up(documents: list[Document]) -> None:
    """Give each placemark what it takes from a shared style and from its schema."""
    everywhere = {id: style for document in documents for id, style in document.styles.items()}
    for document in documents:
        styles = ChainMap(document.styles, everywhere) if len(documents) > 1 else everywhere
        for placemark in document.placemarks:
            complete_style(placemark.style, styles)
            if placemark.schema in document.schemas:
                shared = document.schemas[placemark.schema]
                own = placemark.display_names
                placemark.display_names = shared | own if own else shared
