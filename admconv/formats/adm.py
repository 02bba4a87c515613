"""ADM as a format: the codec behind the registry's interface."""

from typing import BinaryIO

from admconv import adm
from admconv.base import limits
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.model import UserData


def read_image(stream: BinaryIO) -> bytes:
    if stream.seek(0, 2) > limits.MAX_ADM_BYTES:
        raise limits.too_large("as ADM, the file", limits.MAX_ADM_BYTES)
    stream.seek(0)
    return stream.read()


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    found = adm.survey(read_image(stream), options.encoding, options.salvage, report.progress)
    return adm.accept(found, options.salvage, report)


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    stream.write(adm.encode_adm(data, options.layout, report))
