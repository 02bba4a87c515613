"""Writing to what is open already: standard output, a device, or a caller's file."""

import codecs
import errno
import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, BinaryIO, cast

from admconv.base import limits
from admconv.base.errors import WriteError

COPY_SIZE = 1 << 20


@contextmanager
def spool() -> Iterator[BinaryIO]:
    """A scratch file that leaves nothing behind."""
    import tempfile

    with tempfile.SpooledTemporaryFile(max_size=8 * limits.MIB) as file:
        yield cast(BinaryIO, file)


@contextmanager
def held_back(target: IO[Any]) -> Iterator[BinaryIO]:
    """A seekable stream whose content reaches `target` only if the block ends well."""
    with spool() as copy:
        yield copy
        copy.seek(0)
        if is_text(target):
            _copy_to_text(copy, target)
        else:
            _copy(copy, target)


def is_text(target: IO[Any]) -> bool:
    """By trying it, as the wrappers of `tempfile` and `codecs` are not of the classes of `io`."""
    try:
        target.write(b"")
    except TypeError:
        return True
    except (AttributeError, ValueError):
        raise WriteError("this is neither a path nor a file that is open for writing") from None
    return False


def _copy(source: BinaryIO, target: IO[bytes]) -> None:
    while chunk := source.read(COPY_SIZE):
        target.write(chunk)


def _copy_to_text(source: BinaryIO, target: IO[Any]) -> None:
    """Each format fixes its encoding and line ends, so the bytes go past the text layer."""
    is_codec = isinstance(target, codecs.StreamWriter | codecs.StreamReaderWriter)
    beneath = getattr(target, "stream" if is_codec else "buffer", None)
    try:
        if beneath is not None:
            target.flush()
            _copy(source, beneath)
            return
        text = source.read().decode("utf-8")
        target.write(text.replace("\r\n", "\n") if _adds_returns(target) else text)
    except ValueError as error:
        hint = "Open it for writing in binary mode."
        raise WriteError(f"the file does not take this text: {error}", hint=hint) from None


def _adds_returns(target: IO[str]) -> bool:
    """Whether a stream of pure text writes two characters for a line's end."""
    if not hasattr(target, "seekable") or not target.seekable():
        return False
    start = target.tell()
    target.write("\n")
    written = target.tell() - start
    target.seek(start)
    return written == 2


def is_closed_pipe(error: OSError, stream: IO[Any]) -> bool:
    """Windows gives EINVAL where others give EPIPE."""
    if error.errno != errno.EINVAL or error.filename:
        return isinstance(error, BrokenPipeError)
    try:
        return not stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (OSError, ValueError):
        return True


def discard(stream: IO[Any]) -> None:
    """Keeps a stream that has failed from failing again, as at Python's last flush."""
    try:
        descriptor = stream.fileno()
    except (OSError, ValueError):
        return
    null = os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, descriptor)
    os.close(null)


class Pipe(io.BufferedIOBase):
    """Standard output with no position: in append mode, `seek` and `tell` would lie."""

    def __init__(self, target: BinaryIO) -> None:
        self._target = target

    def writable(self) -> bool:
        return True

    def write(self, data: Any, /) -> int:
        with self._same_errors_everywhere():
            return self._target.write(data)

    def finish(self) -> None:
        with self._same_errors_everywhere():
            self._target.flush()

    @contextmanager
    def _same_errors_everywhere(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            is_closed = is_closed_pipe(error, self._target)
            discard(self._target)
            if is_closed:
                raise BrokenPipeError from None
            raise
