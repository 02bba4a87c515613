"""KMZ: a KML document in a zip archive."""

import zipfile
import zlib
from typing import IO, BinaryIO, cast

from admconv.base import limits
from admconv.base.clock import time_of_writing
from admconv.base.errors import ReadError, quote
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import UserData

# Python's zipfile has no one exception for a damaged archive.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
    *(NotImplementedError, RuntimeError, ValueError, OverflowError),
)


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    from admconv.formats.kml import reader

    try:
        with zipfile.ZipFile(stream) as archive:
            member = _main_document(archive, stream.seek(0, 2), report)
            with archive.open(member) as document:
                unpacked = cast(BinaryIO, _Member(document, member.file_size))
                try:
                    return reader.read(unpacked, options, report)
                except ReadError as error:
                    error.place = ", ".join(filter(None, (member.filename, error.place)))
                    raise
    except _DAMAGE as error:
        raise ReadError(f"the zip archive cannot be unpacked: {error}", code="bad-zip") from None


class _Member:
    """Knows its size, which a zip member would unpack all of itself to find."""

    def __init__(self, document: IO[bytes], size: int) -> None:
        self._document = document
        self._size = size
        self.read = document.read
        self.tell = document.tell

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._size if whence == 2 else self._document.seek(offset, whence)


def _main_document(archive: zipfile.ZipFile, packed_size: int, report: Report) -> zipfile.ZipInfo:
    documents = [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith(".kml")
        and not member.filename.rpartition("/")[2].startswith("._")
    ]
    if not documents:
        if "[Content_Types].xml" in archive.namelist() or "content.xml" in archive.namelist():
            raise ReadError("this is a spreadsheet or office document; save the table as CSV")
        raise ReadError("this is a zip archive with no KML file in it")
    main, *others = sorted(
        documents, key=lambda m: (m.filename.lower() != "doc.kml", "/" in m.filename)
    )
    for other in others:
        message = "further KML files in the archive not read; unpack it to convert them"
        report.warn("unusable", message, detail=quote(other.filename))
    # Other methods can unpack gigabytes in one step, whatever size is declared.
    if main.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError(f"{main.filename} is packed by a method that KMZ does not allow")
    if main.file_size > limits.MAX_UNPACKED_BYTES:
        raise limits.too_large(f"unpacked, {main.filename}", limits.MAX_UNPACKED_BYTES)
    packed = min(main.compress_size, packed_size)
    if main.file_size > max(limits.PACKING_RATIO_FROM_BYTES, limits.MAX_PACKING_RATIO * packed):
        cause = f"{main.filename} unpacks to more than the limit of {limits.MAX_PACKING_RATIO}"
        raise ReadError(f"{cause} times its packed size", code="limit")
    return main


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    from admconv.formats.kml import writer

    # Zip knows the years from 1980 to 2107.
    written = time_of_writing().timetuple()[:6]
    member = zipfile.ZipInfo(
        "doc.kml", min(max(written, (1980, 1, 1, 0, 0, 0)), (2107, 1, 1, 0, 0, 0))
    )
    member.compress_type = zipfile.ZIP_DEFLATED
    member.create_system = 3
    member.external_attr = 0o644 << 16
    # Google Earth is not known to read Zip64, so it is used only where 2 GiB may be passed.
    large = sum(map(len, data.tracks)) > 10_000_000
    with (
        zipfile.ZipFile(stream, "w") as archive,
        archive.open(member, "w", force_zip64=large) as document,
    ):
        writer.write(data, cast(BinaryIO, document), options, report)
