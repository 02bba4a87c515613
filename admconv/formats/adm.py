"""Reads and writes ADM files, by calling the codec in `admconv.adm`."""

import os
from typing import BinaryIO

from admconv import adm
from admconv.base import limits
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import UserData


def read_image(stream: BinaryIO) -> bytes:
    """Return all the bytes of an ADM file, or raise ReadError if it is larger than the limit."""
    if stream.seek(0, os.SEEK_END) > limits.MAX_ADM_BYTES:
        raise limits.too_large("as ADM, the file", limits.MAX_ADM_BYTES)
    stream.seek(0)
    return stream.read()


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    """Return the data of an ADM file. A damaged file is an error, unless `salvage` is set."""
    survey = adm.survey(read_image(stream), options.encoding, options.salvage, report.progress)
    return adm.accept(survey, options.salvage, report)


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    """Write the data as an ADM file, in the layout that the options name."""
    stream.write(adm.encode_adm(data, options.layout, report))
