"""Reads zip archives within the stated limits, for every format that comes in one."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, BinaryIO, cast

from admconv.base import limits
from admconv.base.errors import ReadError, quote

# Python's zipfile has no one exception for a damaged archive.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)
_ENCRYPTED = 1


@contextmanager
def _damage_as_error() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ReadError(f"the zip archive cannot be unpacked: {error}", code="bad-zip") from None


class Archive:
    """Whatever is wrong with the archive is a ReadError. The stream stays the caller's."""

    def __init__(self, stream: BinaryIO) -> None:
        self._packed_size = stream.seek(0, 2)
        _check_directory(stream)
        with _damage_as_error():
            self._zip = zipfile.ZipFile(stream)
        # Its files, without folders and the twins that macOS adds.
        self.names = [name for name in self._zip.namelist() if _is_file(name)]

    def check(self, names: Sequence[str], limit: int = limits.MAX_UNPACKED_BYTES) -> int:
        """The size that members together declare to unpack to, unless that is too much."""
        members = [self._zip.getinfo(name) for name in names]
        for member in members:
            _check_method(member)
        what = quote(names[0]) if len(names) == 1 else "the archive"
        unpacked = sum(member.file_size for member in members)
        if unpacked > limit:
            raise limits.too_large(f"unpacked, {what}", limit)
        packed = min(sum(member.compress_size for member in members), self._packed_size)
        if unpacked > max(limits.PACKING_RATIO_FROM_BYTES, limits.MAX_PACKING_RATIO * packed):
            cause = f"{what} unpacks to more than the limit of {limits.MAX_PACKING_RATIO}"
            raise ReadError(f"{cause} times its packed size", code="limit")
        return unpacked

    @contextmanager
    def open(self, name: str, limit: int = limits.MAX_UNPACKED_BYTES) -> Iterator[BinaryIO]:
        """A member as a stream, which never gives more than the size that was checked."""
        self.check([name], limit)
        with _damage_as_error():
            file = self._zip.open(name)
        with file:
            yield cast(BinaryIO, _Member(file, self._zip.getinfo(name).file_size))

    def read(self, name: str, limit: int = limits.MAX_MEMBER_BYTES) -> bytes:
        with self.open(name, limit) as member:
            return member.read()


class _Member:
    """Knows its size, which a zip member would unpack all of itself to find."""

    def __init__(self, file: IO[bytes], size: int) -> None:
        self._file = file
        self._size = size
        self._is_at_end = False

    def read(self, size: int = -1) -> bytes:
        if self._is_at_end:
            return b""
        # Asked for everything, zipfile unpacks up to a gigabyte before it looks at the size.
        with _damage_as_error():
            return self._file.read(self._size + 1 if size < 0 else size)

    def tell(self) -> int:
        return self._size if self._is_at_end else self._file.tell()

    def seek(self, offset: int, whence: int = 0) -> int:
        position = offset + (0, self.tell(), self._size)[whence]
        self._is_at_end = position >= self._size
        if not self._is_at_end:
            with _damage_as_error():
                self._file.seek(position)
        return self.tell()


def _is_file(name: str) -> bool:
    own_name = name.rpartition("/")[2]
    return bool(own_name) and not own_name.startswith("._")


def _check_method(member: zipfile.ZipInfo) -> None:
    name, hint = quote(member.filename), "Unpack the archive first."
    if member.flag_bits & _ENCRYPTED:
        raise ReadError(f"{name} is protected by a password", hint=hint, code="bad-zip")
    # Other methods can unpack gigabytes in one step, whatever size is declared.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        cause = f"{name} is packed by a method other than deflate"
        raise ReadError(cause, hint=hint, code="bad-zip")


def _check_directory(stream: BinaryIO) -> None:
    """Counts the entries first, as zipfile makes an object of each before it can be asked."""
    stream.seek(0)
    entries = 0
    while chunk := stream.read(limits.MIB):
        entries += chunk.count(b"PK\1\2")
        if entries > limits.MAX_MEMBERS:
            cause = f"the archive has more than the limit of {limits.MAX_MEMBERS:,} files"
            raise ReadError(cause, code="limit")
