"""ADM as a format: the codec behind the registry's interface."""

from typing import BinaryIO

from admconv import limits
from admconv.adm.reader import accept, survey
from admconv.model import UserData
from admconv.options import Options
from admconv.report import Report


def read_image(stream: BinaryIO) -> bytes:
    if stream.seek(0, 2) > limits.MAX_ADM_BYTES:
        raise limits.too_large("as ADM, the file", limits.MAX_ADM_BYTES)
    stream.seek(0)
    return stream.read()


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    found = survey(read_image(stream), options.encoding, options.salvage, report.progress)
    return accept(found, options.salvage, report)


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    from admconv.adm.writer import encode_adm

    stream.write(encode_adm(data, options.layout, report))
