"""Reads zip archives within the stated limits, for every format that comes in one."""

import os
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
_ENCRYPTED_FLAG = 1
# Each entry of an archive's directory starts with these bytes.
_DIRECTORY_ENTRY = b"PK\1\2"


@contextmanager
def _damage_as_error() -> Iterator[None]:
    """Turn whatever zipfile raises for a damaged archive into a ReadError."""
    try:
        yield
    except _DAMAGE as error:
        raise ReadError(f"the zip archive cannot be unpacked: {error}", code="bad-zip") from None


class Archive:
    """A zip archive that is open for reading. Whatever is wrong with it raises ReadError.

    `names` lists its files. It never closes the stream.
    """

    def __init__(self, stream: BinaryIO) -> None:
        self._packed_size = stream.seek(0, os.SEEK_END)
        _check_member_count(stream)
        with _damage_as_error():
            self._zip = zipfile.ZipFile(stream)
        self.names = [name for name in self._zip.namelist() if _is_file(name)]

    def check(self, names: Sequence[str], limit: int = limits.MAX_UNPACKED_BYTES) -> int:
        """Return the size of these members when unpacked, as the archive declares it.

        Raise ReadError if one cannot be unpacked, if they are larger than `limit` together, or if
        they are packed as tightly as a zip bomb.
        """
        members = [self._zip.getinfo(name) for name in names]
        for member in members:
            _check_method(member)
        what = quote(names[0]) if len(names) == 1 else "the archive"
        unpacked = sum(member.file_size for member in members)
        if unpacked > limit:
            raise limits.too_large(f"unpacked, {what}", limit)
        # A forged directory can declare more packed bytes than the archive has.
        packed = min(sum(member.compress_size for member in members), self._packed_size)
        if unpacked > max(limits.PACKING_RATIO_FROM_BYTES, limits.MAX_PACKING_RATIO * packed):
            cause = f"{what} unpacks to more than the limit of {limits.MAX_PACKING_RATIO}"
            raise ReadError(f"{cause} times its packed size", code="limit")
        return unpacked

    @contextmanager
    def open(self, name: str, limit: int = limits.MAX_UNPACKED_BYTES) -> Iterator[BinaryIO]:
        """Check a member, and open it as a stream that never gives more than its declared size."""
        self.check([name], limit)
        with _damage_as_error():
            file = self._zip.open(name)
        with file:
            yield cast(BinaryIO, _Member(file, self._zip.getinfo(name).file_size))

    def read(self, name: str, limit: int = limits.MAX_MEMBER_BYTES) -> bytes:
        """Return all the bytes of a member, or raise ReadError if they are more than `limit`."""
        with self.open(name, limit) as member:
            return member.read()


class _Member:
    """A member of an archive as a stream, which can seek to its end at no cost.

    Readers seek to the end to learn a file's size, and zipfile would unpack all of it for that.
    """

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

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self.tell(), os.SEEK_END: self._size}
        position = origins[whence] + offset
        self._is_at_end = position >= self._size
        if not self._is_at_end:
            with _damage_as_error():
                self._file.seek(position)
        return self.tell()


def _is_file(name: str) -> bool:
    """Return whether a member is a file, and not a folder or the `._name` that macOS adds."""
    own_name = name.rpartition("/")[2]
    return bool(own_name) and not own_name.startswith("._")


def _check_method(member: zipfile.ZipInfo) -> None:
    """Raise ReadError if a member has a password, or is packed by a method that we refuse."""
    name = quote(member.filename)
    hint = "Unpack the archive first."
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise ReadError(f"{name} is protected by a password", hint=hint, code="bad-zip")
    # Other methods can unpack gigabytes in one step, whatever size is declared.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        cause = f"{name} is packed by a method other than deflate"
        raise ReadError(cause, hint=hint, code="bad-zip")


def _check_member_count(stream: BinaryIO) -> None:
    """Raise ReadError if an archive has too many members.

    They are counted in its bytes, as zipfile makes an object of each as soon as it opens one.
    """
    stream.seek(0)
    entries = 0
    while chunk := stream.read(limits.MIB):
        entries += chunk.count(_DIRECTORY_ENTRY)
        if entries > limits.MAX_MEMBERS:
            cause = f"the archive has more than the limit of {limits.MAX_MEMBERS:,} files"
            raise ReadError(cause, code="limit")
