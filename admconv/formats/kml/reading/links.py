"""Finds the documents of a KMZ: the main one, and those that it links to within the archive."""

import posixpath
from collections.abc import Callable
from typing import BinaryIO
from urllib.parse import unquote

from admconv.base import catalogue
from admconv.base.errors import ReadError, quote
from admconv.base.report import Report
from admconv.formats.kml.reading.packing import KmzArchive
from admconv.formats.kml.reading.placemarks import Document

Parse = Callable[[BinaryIO], Document]


def linked_documents(stream: BinaryIO, parse: Parse, report: Report) -> list[Document]:
    """Each once, in the order of the links. They keep the links that lead out of the archive."""
    archive = KmzArchive(stream)
    names = archive.documents
    if not names:
        raise ReadError("this is a zip archive with no KML file in it")
    members = {_path(name).lower(): name for name in names} | {_path(name): name for name in names}
    found: dict[str, Document] = {}
    waiting = [min(names, key=lambda name: (name.lower() != "doc.kml", "/" in name))]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found[name] = _parse_member(archive, name, parse)
            waiting += reversed(_follow(found[name], name, members))
    for name in names:
        if name not in found:
            report.add(catalogue.FURTHER_KML_FILES, detail=quote(name))
    return list(found.values())


def _parse_member(archive: KmzArchive, name: str, parse: Parse) -> Document:
    with archive.open(name) as stream:
        try:
            return parse(stream)
        except ReadError as error:
            error.place = ", ".join(filter(None, (name, error.place)))
            raise


def _follow(document: Document, source: str, members: dict[str, str]) -> list[str]:
    """The members that its links lead to, and those that hold its styles."""
    style_files = sorted({mark.style.url.rpartition("#")[0] for mark in document.placemarks})
    targets = {url: _find(url, source, members) for url in [*document.links, *style_files]}
    document.links = [url for url in document.links if not targets[url]]
    return list(filter(None, targets.values()))


def _find(url: str, source: str, members: dict[str, str]) -> str | None:
    """Only the archive's own list of names is searched."""
    for name in (url, unquote(url.partition("#")[0])):
        # From the linking file's folder, or as some programs mean it, from the archive's top.
        for folder in (posixpath.dirname(_path(source)), ""):
            path = _path(posixpath.join(folder, name))
            if member := members.get(path) or members.get(path.lower()):
                return member
    return None


def _path(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))
