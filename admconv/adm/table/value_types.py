"""The types of ADM's fields."""

import struct
from collections.abc import Callable, Container, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from admconv.adm.table import units
from admconv.model import grid, or_none, symbols
from admconv.model.colors import color_name, color_number
from admconv.text.latin1 import decode_text, encode_text

_UNSIGNED = struct.Struct("<I")
_EPOCH = datetime.fromtimestamp(units.EPOCH, UTC)


class ValueType:
    """How a value and its bytes map to each other. Numbers go through an unsigned integer."""

    def __init__(
        self,
        name: str,
        widths: Container[int],
        from_integer: Callable[[int], Any] = int,
        to_integer: Callable[[Any], int] = int,
    ) -> None:
        self.name = name
        self.widths = widths
        self.from_integer = from_integer
        self.to_integer = to_integer

    def decode(self, raw: bytes, encoding: str | None) -> Any:
        return self.from_integer(int.from_bytes(raw, "little"))

    def encode(self, value: Any, width: int, encoding: str | None) -> bytes:
        """At least `width` bytes, and more if the value needs them."""
        number = self.to_integer(value)
        return number.to_bytes(max(width, (number.bit_length() + 7) // 8), "little")

    def decode_all(self, column: Sequence[bytes], encoding: str | None) -> list[Any]:
        values = {raw: self.decode(raw, encoding) for raw in set(column)}
        return [values[raw] for raw in column]

    def encode_all(self, column: Sequence[Any], width: int, encoding: str | None) -> list[bytes]:
        raws = {value: self.encode(value, width, encoding) for value in set(column)}
        return [raws[value] for value in column]


class _Text(ValueType):
    def decode(self, raw: bytes, encoding: str | None) -> str:
        return decode_text(raw, encoding)

    def encode(self, value: str, width: int, encoding: str | None) -> bytes:
        return encode_text(value, encoding).ljust(width, b"\0")

    def decode_all(self, column: Sequence[bytes], encoding: str | None) -> list[str]:
        return [decode_text(raw, encoding) for raw in column]

    def encode_all(self, column: Sequence[str], width: int, encoding: str | None) -> list[bytes]:
        if not encoding and all(map(str.isascii, column)):
            return [text.encode().ljust(width, b"\0") for text in column]
        return [self.encode(text, width, encoding) for text in column]


class _Measure(ValueType):
    """Four bytes whose values seldom repeat, and are not equal if their bits differ (-0.0)."""

    def decode_all(self, column: Sequence[bytes], encoding: str | None) -> list[Any]:
        return list(map(self.from_integer, struct.unpack(f"<{len(column)}I", b"".join(column))))

    def encode_all(self, column: Sequence[Any], width: int, encoding: str | None) -> list[bytes]:
        return list(map(_UNSIGNED.pack, map(self.to_integer, column)))


class _Angle(_Measure):
    def decode_all(self, column: Sequence[bytes], encoding: str | None) -> list[float]:
        return grid.to_degrees(struct.unpack(f"<{len(column)}i", b"".join(column)))


def _read_angle(number: int) -> float:
    return grid.to_degrees([(number + 2**31) % 2**32 - 2**31])[0]


def _write_angle(degrees: float) -> int:
    return round(degrees * grid.UNITS_PER_DEGREE) % 2**32


def _read_time(number: int) -> datetime | None:
    return _EPOCH + timedelta(0, number) if 0 < number < units.NO_TIME else None


def _write_time(time: datetime | None) -> int:
    return units.NO_TIME if time is None else int((time - _EPOCH).total_seconds())


def _read_float(bits: int) -> float | None:
    return None if bits == units.NO_FLOAT else or_none(grid.READINGS[bits])


def _write_float(value: float | None) -> int:
    return units.NO_FLOAT if value is None else grid.float32_bits(value)


def _by_name(number_of: Callable[[str], int | None], default: int) -> Callable[[str], int]:
    return lambda name: default if (number := number_of(name)) is None else number


_INTEGER_WIDTHS = range(1, 17)

TEXT = _Text("text", range(0x10000))
OPAQUE = ValueType("bytes", ())
INTEGER = ValueType("integer", _INTEGER_WIDTHS)
FLAG = ValueType("flag", _INTEGER_WIDTHS, bool)
CLOSED = ValueType("flag", _INTEGER_WIDTHS, lambda number: number == 1)
ANGLE = _Angle("angle", (4,), _read_angle, _write_angle)
FLOAT = _Measure("float", (4,), _read_float, _write_float)
TIME = _Measure("time", (4,), _read_time, _write_time)
SYMBOL = ValueType("symbol", range(1, 9), symbols.symbol_name, _by_name(symbols.symbol_number, 18))
DISPLAY = ValueType(
    "display mode", _INTEGER_WIDTHS, symbols.display_name, _by_name(symbols.display_number, 3)
)
COLOR = ValueType("colour", range(1, 9), color_name, _by_name(color_number, 12))
