"""Gathers the files that make up each layer of a shapefile, and reads the small ones."""

import codecs
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from admconv.base import catalogue, limits
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import signs
from admconv.formats.common.archives import Archive
from admconv.text.encodings import decode_windows_1252, preview
from admconv.text.positions import PositionReader

_PARTS = ("shp", "shx", "dbf", "prj", "cpg")
# Where a .dbf names its code page, and the pages by that number.
_LANGUAGE_AT = 29
_CODE_PAGES = {
    0x01: 437,
    0x02: 850,
    0x03: 1252,
    0x13: 932,
    0x26: 866,
    0x4D: 936,
    0x4E: 949,
    0x4F: 950,
    0x57: 1252,
    0x58: 1252,
    0x59: 1252,
    0x64: 852,
    0x65: 866,
    0x66: 865,
    0xC8: 1250,
    0xC9: 1251,
    0xCA: 1254,
    0xCB: 1253,
    0xCC: 1257,
}


@dataclass
class Layer:
    # Empty for a loose file, which errors name anyway.
    name: str
    shp: bytes
    shx: bytes = b""
    dbf: bytes = b""
    prj: bytes = b""
    cpg: bytes = b""

    def place(self, index: int) -> str:
        return f"{self.name}, shape {index + 1}".removeprefix(", ")

    @property
    def has_odd_heights(self) -> bool:
        return bool(re.search(rb'(?i)foot|feet|"Direction",\s*-1|,\s*down\]', self.prj))

    def position_reader(self, options: Options, report: Report) -> PositionReader:
        crs = preview(self.prj).strip("\0 \t\r\n")
        if not (crs or options.crs):
            report.add(catalogue.NO_PRJ, detail=self.name)
        try:
            return PositionReader(options, report, crs)
        except ReadError as error:
            error.place = self.name
            raise

    def decoder(self, options: Options, report: Report) -> Callable[[str], str]:
        """For texts whose bytes beyond ASCII are escaped."""
        if not self.dbf:
            report.add(catalogue.NO_DBF, detail=self.name)
        named = options.encoding or _named_encoding(self.cpg)
        page = _CODE_PAGES.get(self.dbf[_LANGUAGE_AT]) if self.dbf[_LANGUAGE_AT:] else None
        # Programs leave the code page as it is when they write UTF-8, which shows by itself.
        encodings = [named] if named else ["utf-8", f"cp{page}"] if page else ["utf-8"]

        def decode(text: str) -> str:
            if text.isascii():
                return text
            raw = text.encode("ascii", "surrogateescape")
            for encoding in encodings:
                # A text may have been cut to its field's width in the middle of a character.
                decoder = codecs.getincrementaldecoder(encoding)()
                try:
                    return decoder.decode(raw, final=not named)
                except UnicodeError:
                    continue
            report.add(catalogue.DBF_ENCODING_ASSUMED, detail=quote(decode_windows_1252(raw)))
            return decode_windows_1252(raw)

        return decode


def _named_encoding(cpg: bytes) -> str | None:
    """A .cpg says `UTF-8`, `1252`, `ANSI 1252` or `88591`."""
    name = re.sub(r"(?i)^(ANSI|OEM)\s*", "", preview(cpg[:100]).strip())
    name = re.sub(r"^8859-?", "iso8859-", name)
    name = f"cp{name}" if name.isdecimal() else name
    try:
        return name if b"ab".decode(name) == "ab" else None
    except (LookupError, ValueError):
        return None


def layers_of(stream: BinaryIO) -> Iterator[Layer]:
    is_zip = stream.read(4) in signs.ZIP
    stream.seek(0)
    for layer in _zipped(Archive(stream)) if is_zip else [_loose(stream)]:
        if not layer.shp.startswith(signs.SHAPEFILE):
            raise ReadError("this is not a shapefile", place=layer.name, code="bad-shapefile")
        if layer.shp == layer.shx:
            cause = "this is the index of a shapefile; give the .shp beside it"
            raise ReadError(cause, place=layer.name, code="bad-shapefile")
        yield layer


def _zipped(archive: Archive) -> Iterator[Layer]:
    names = {name.lower(): name for name in archive.names}
    mains = [name for name in archive.names if name.lower().endswith(".shp")]
    if not mains:
        raise ReadError("this is a zip archive with no .shp file in it", code="bad-shapefile")
    layers = {main: _parts_of(main, names) | {"shp": main} for main in mains}
    members = [name for parts in layers.values() for name in parts.values()]
    archive.check(members, limits.MAX_MEMBER_BYTES)
    for main, parts in layers.items():
        yield Layer(main, **{part: archive.read(name) for part, name in parts.items()})


def _loose(stream: BinaryIO) -> Layer:
    """A stream that is not a file in a folder has nothing beside it."""
    contents = {"shp": _whole(stream, "the .shp")}
    path = getattr(stream, "name", None)
    if isinstance(path, str | os.PathLike) and os.path.isfile(path):
        folder, main = os.path.split(os.path.abspath(path))
        for part, name in _parts_of(main, _by_small_letters(os.listdir(folder), main)).items():
            if part != "shp" and os.path.isfile(os.path.join(folder, name)):
                with open(os.path.join(folder, name), "rb") as file:
                    contents[part] = _whole(file, quote(name))
    return Layer("", **contents)


def _whole(file: BinaryIO, what: str) -> bytes:
    if file.seek(0, 2) > limits.MAX_MEMBER_BYTES:
        raise limits.too_large(what, limits.MAX_MEMBER_BYTES)
    file.seek(0)
    return file.read()


def _by_small_letters(names: Iterable[str], main: str) -> dict[str, str]:
    """Of names that differ only in case, the one that is spelled as the main file's wins."""
    stem = os.path.splitext(main)[0]
    return {name.lower(): name for name in sorted(names, key=lambda name: name.startswith(stem))}


def _parts_of(main: str, names: dict[str, str]) -> dict[str, str]:
    stem = os.path.splitext(main)[0].lower()
    return {part: names[f"{stem}.{part}"] for part in _PARTS if f"{stem}.{part}" in names}
