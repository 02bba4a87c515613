"""Tries each option that an error would suggest, and keeps only the hints that help."""

import os
from dataclasses import replace
from typing import Any, BinaryIO

from admconv.base import limits
from admconv.base.errors import AdmconvError, ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats import Reader
from admconv.model import is_empty

# A larger file is not read again, as the error would be too long in coming.
_MAX_BYTES_TRIED = 2 * limits.MIB


def keep_hints_that_help(
    error: ReadError, read: Reader, stream: BinaryIO, options: Options
) -> None:
    """Take back each of an error's offers whose options get the file no further.

    They do get it further if it then gives any data, or fails later on or for another reason.
    """
    if stream.seek(0, os.SEEK_END) > _MAX_BYTES_TRIED:
        return

    def helps(changes: dict[str, Any]) -> bool:
        stream.seek(0)
        try:
            return not is_empty(read(stream, replace(options, **changes), Report()))
        except AdmconvError as again:
            return again.code != "no-columns" and again.cause != error.cause

    for sentence, changes in list(error._offers.items()):
        if not helps(changes):
            error.hint = " ".join(error.hint.replace(sentence, "").split())
