"""Gathers the files that make up each layer of a shapefile, and reads the .prj and the .cpg."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import BinaryIO

from admconv.base import limits
from admconv.base.errors import ReadError, quote
from admconv.formats import signs
from admconv.formats.common.archives import Archive
from admconv.text.encodings import preview

_SIDE_FILES = ("shx", "dbf", "prj", "cpg")
# The .shp and the .shx start with headers of one form, so those of an empty layer are the same.
_HEADER_SIZE = 100
_MAX_CPG_BYTES = 100
# In a .prj: a unit such as `Foot_US`, or an axis that points down, in Esri's words or the OGC's.
_FEET_OR_DOWN = re.compile(rb'(?i)foot|feet|"Direction",\s*-1|,\s*down\]')


@dataclass
class Layer:
    """The contents of a .shp and of the files beside it. A missing one is empty."""

    # Its path in an archive. Empty for a loose file, which errors name anyway.
    name: str
    shp: bytes
    shx: bytes = b""
    dbf: bytes = b""
    prj: bytes = b""
    cpg: bytes = b""

    def place(self, index: int) -> str:
        """Return what a shape is called in messages, such as `reefs.shp, shape 3`."""
        return f"{self.name}, shape {index + 1}".removeprefix(", ")

    @property
    def crs(self) -> str:
        return preview(self.prj).strip("\0 \t\r\n")

    @cached_property
    def mentions_feet_or_depths(self) -> bool:
        """Whether the .prj gives a reason to doubt that Z is metres upwards."""
        return bool(_FEET_OR_DOWN.search(self.prj))

    @property
    def encoding(self) -> str | None:
        """What the .cpg names, as `UTF-8`, `1252`, `ANSI 1252` or `88591`. None if unusable."""
        name = re.sub(r"(?i)^(ANSI|OEM)\s*", "", preview(self.cpg[:_MAX_CPG_BYTES]).strip())
        name = re.sub(r"^8859-?", "iso8859-", name)
        name = f"cp{name}" if name.isdecimal() else name
        try:
            return name if b"ab".decode(name) == "ab" else None
        except (LookupError, ValueError):
            return None


def layers_of(stream: BinaryIO) -> Iterator[Layer]:
    """Yield each layer of a zip archive, or the one of a loose .shp."""
    is_zip = signs.is_zip(stream)
    stream.seek(0)
    layers = _zipped_layers(Archive(stream)) if is_zip else [_loose_layer(stream)]
    for layer in layers:
        if not layer.shp.startswith(signs.SHAPEFILE):
            raise ReadError("this is not a shapefile", place=layer.name, code="bad-shapefile")
        is_named_as_index = str(getattr(stream, "name", "")).lower().endswith(".shx")
        if layer.shp == layer.shx and (is_named_as_index or len(layer.shp) > _HEADER_SIZE):
            cause = "this is the index of a shapefile; give the .shp beside it"
            raise ReadError(cause, place=layer.name, code="bad-shapefile")
        yield layer


def _zipped_layers(archive: Archive) -> Iterator[Layer]:
    names = {name.lower(): name for name in archive.names}
    mains = [name for name in archive.names if name.lower().endswith(".shp")]
    if not mains:
        raise ReadError("this is a zip archive with no .shp file in it", code="bad-shapefile")
    layers = {main: {"shp": main} | _side_files(main, names) for main in mains}
    members = [name for files in layers.values() for name in files.values()]
    archive.check(members, limits.MAX_MEMBER_BYTES)
    for main, files in layers.items():
        yield Layer(main, **{extension: archive.read(name) for extension, name in files.items()})


def _loose_layer(stream: BinaryIO) -> Layer:
    """Return a .shp with the files beside it. A stream that is no file in a folder has none."""
    contents = {"shp": _read_whole(stream, "the .shp")}
    path = getattr(stream, "name", None)
    if isinstance(path, str | os.PathLike) and os.path.isfile(path):
        folder, main = os.path.split(os.path.abspath(path))
        # Of names that differ only in case, one that is spelled like the .shp comes last, and wins.
        stem = os.path.splitext(main)[0]
        listed = sorted(os.listdir(folder), key=lambda name: name.startswith(stem))
        for extension, name in _side_files(main, {name.lower(): name for name in listed}).items():
            if os.path.isfile(os.path.join(folder, name)):
                with open(os.path.join(folder, name), "rb") as file:
                    contents[extension] = _read_whole(file, quote(name))
    return Layer("", **contents)


def _read_whole(file: BinaryIO, what: str) -> bytes:
    if file.seek(0, os.SEEK_END) > limits.MAX_MEMBER_BYTES:
        raise limits.too_large(what, limits.MAX_MEMBER_BYTES)
    file.seek(0)
    return file.read()


def _side_files(main: str, names: dict[str, str]) -> dict[str, str]:
    """Return the names of a .shp's other files by extension. `names` are keyed in small letters."""
    stem = os.path.splitext(main)[0].lower()
    return {end: names[f"{stem}.{end}"] for end in _SIDE_FILES if f"{stem}.{end}" in names}
