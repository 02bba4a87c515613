"""Opening inputs, and writing outputs so that an old file is never harmed."""

import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, BinaryIO, cast

from admconv.base import limits
from admconv.base.errors import ReadError
from admconv.jobs.streams import COPY_SIZE, held_back, spool

_DRAIN_SIZE = 32 << 20
# What network drives and the drivers of some cards answer when asked to sync.
_CANNOT_SYNC = {errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL, errno.ENOSYS, errno.ENOTTY}


@contextmanager
def seekable(source: IO[Any]) -> Iterator[BinaryIO]:
    """The rest of a stream as a seekable binary one, within the limit on size."""
    if _can_be_read_in_place(source):
        if source.seek(0, os.SEEK_END) > limits.MAX_INPUT_BYTES:
            raise limits.too_large("the file", limits.MAX_INPUT_BYTES)
        source.seek(0)
        yield cast(BinaryIO, source)
        return
    with spool() as copy:
        limit = limits.MAX_INPUT_BYTES
        unbroken = 0
        while chunk := _read_chunk(source):
            if isinstance(chunk, str):
                # The mark overrules whatever encoding the text declares.
                chunk = chunk.encode("utf-8" if copy.tell() else "utf-8-sig", "replace")
            elif not copy.tell() and _is_binary(chunk):
                limit = limits.MAX_ADM_BYTES
            # One endless text need not fill the disk first. A character has up to four bytes.
            unbroken = 0 if any(mark in chunk for mark in b"\0\n\r<,") else unbroken + len(chunk)
            if unbroken > 4 * limits.MAX_TEXT_LENGTH and limit == limits.MAX_INPUT_BYTES:
                raise limits.too_long()
            copy.write(chunk)
            if copy.tell() > limit:
                raise limits.too_large("the input", limit)
        copy.seek(0)
        yield copy


def _read_chunk(source: IO[Any]) -> bytes | str:
    try:
        chunk: bytes | str = source.read(COPY_SIZE)
    except UnicodeError as error:
        raise ReadError(str(error), hint="Open the file in binary mode.", code="io") from None
    except (AttributeError, ValueError):
        raise ReadError("this is neither a path nor a file that is open for reading") from None
    return chunk


def _is_binary(head: bytes) -> bool:
    return not head.startswith(b"PK") and bytes(8) in head


def _can_be_read_in_place(source: IO[Any]) -> bool:
    try:
        if isinstance(source, io.BytesIO):
            return source.tell() == 0
        is_file = isinstance(source, io.BufferedReader | io.BufferedRandom | io.FileIO)
        return is_file and stat.S_ISREG(os.fstat(source.fileno()).st_mode) and source.tell() == 0
    except (OSError, ValueError):
        return False


def descriptor_of(path: str) -> int | None:
    """The open file that a path such as /dev/stdout stands for."""
    for _ in range(40):
        folder, name = os.path.split(os.path.abspath(path))
        path = os.path.join(os.path.realpath(folder), name)
        if match := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/(\d+)", path):
            return int(match[1])
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def is_stream(path: str) -> bool:
    """Whether the path is a pipe or a device, which is written to and not replaced."""
    if descriptor_of(path) is not None:
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


class _DrainingFile(io.FileIO):
    """Sends a large output to the disk as it grows. Caching gigabytes can cost seconds of CPU."""

    _undrained = 0

    def write(self, data: Any, /) -> int:
        written = super().write(data)
        self._undrained += written
        if sys.platform == "linux" and self._undrained >= _DRAIN_SIZE:
            self._undrained = 0
            with suppress(OSError):
                os.posix_fadvise(self.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return written


@contextmanager
def safe_output(path: str) -> Iterator[BinaryIO]:
    """A new file that takes the name `path` only once it is complete and on the disk."""
    if is_stream(path):
        descriptor = descriptor_of(path)
        # Opening /dev/stdout anew would empty a file that the shell is appending to.
        with (
            open(path if descriptor is None else os.dup(descriptor), "wb") as device,
            held_back(device) as stream,
        ):
            yield stream
        return

    target = os.path.realpath(path)
    if os.path.isdir(target) or path.endswith(("/", os.sep)):
        raise IsADirectoryError(errno.EISDIR, "it is a directory")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f"{_prefix(os.getpid())}{os.urandom(6).hex()}.tmp")
    try:
        with io.BufferedWriter(_DrainingFile(temporary, "x")) as file:
            # There may be no file yet, and a FAT card has no modes.
            with suppress(OSError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            _sync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    _sync_folder(folder)


def _prefix(process: int) -> str:
    return f".admconv-{process}-"


def remove_leftovers(folder: str, processes: Iterable[int]) -> None:
    """The temporary files of processes that were ended before they could remove them."""
    prefixes = tuple(map(_prefix, processes))
    with suppress(OSError):
        for name in os.listdir(folder):
            if name.startswith(prefixes) and name.endswith(".tmp"):
                os.unlink(os.path.join(folder, name))


def _sync(descriptor: int) -> None:
    for flush in (_flush_drive, os.fsync) if sys.platform == "darwin" else (os.fsync,):
        try:
            flush(descriptor)
            return
        except OSError as error:
            if error.errno not in _CANNOT_SYNC:
                raise


def _flush_drive(descriptor: int) -> None:
    """On macOS, fsync leaves the data in the drive's own cache."""
    if sys.platform == "darwin":
        import fcntl

        fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def _sync_folder(folder: str) -> None:
    """So that the new name survives a card pulled at once. Windows cannot, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
