"""KMZ: KML documents in a zip archive."""

import zipfile
from typing import BinaryIO, cast

from admconv.base.clock import time_of_writing
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import UserData


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    from admconv.formats.kml import reader
    from admconv.formats.kml.reading.links import linked_documents

    documents = linked_documents(stream, lambda kml: reader.parse(kml, options, report), report)
    return reader.read_documents(documents, options, report)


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
