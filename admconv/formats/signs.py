"""The signs by which the built-in formats are known. No reader is loaded to look for them."""

import re
from collections.abc import Callable
from typing import BinaryIO

from admconv import adm
from admconv.base import limits
from admconv.text.encodings import preview

ZIP = (b"PK\3\4", b"PK\5\6")
OLE = b"\xd0\xcf\x11\xe0"
SHAPEFILE = b"\0\0\x27\x0a"
GDB = b"MsRcf"
# The first record: a waypoint, in either of its forms, or a route.
HWR = (b"\2\2\0\x24", b"\2\3\0\x24", b"\3\3\0\x88")
HT = (b"\1\3\0\0", b"\1\2\x1f\x70")

# The stream of an OLE file that holds an .xlsx with a password.
ENCRYPTED = "EncryptedPackage"
_WORKBOOK_STREAMS = ("Workbook", "WORKBOOK", "Book", "BOOK", ENCRYPTED)
_OTHER_STREAMS = ("WordDocument", "PowerPoint Document")
_OLE_ENTRY_SIZE = 128


def starts(*signs: bytes) -> Callable[[bytes], bool]:
    return lambda head: head.startswith(signs)


def xml_root(head: bytes) -> str:
    """The name of an XML document's first element, without its prefix."""
    text = preview(head)
    if text.startswith("<"):
        for tag in re.finditer(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?(?P<name>[\w.-]+)", text, re.S):
            if tag["name"]:
                return tag["name"]
    return ""


def is_adm(head: bytes) -> bool:
    # Most inputs are text, and need not load the codec to learn that they are no ADM.
    return len(head) > 1 and head[0] == head[1] and adm.is_adm(head)


def is_binary(head: bytes) -> bool:
    text = preview(head)
    return text.rstrip("\0").count("\0") > 4 or text.startswith("\0") or head[:16] == b"\xff" * 16


def is_policy_template(head: bytes) -> bool:
    """Windows' group policies share the extension .adm."""
    pattern = r"(?im)^[ \t]*(CLASS[ \t]+(MACHINE|USER)|END[ \t]+POLICY)\b"
    return bool(re.search(pattern, preview(head)))


def has_no_lines(head: bytes) -> bool:
    return len(head) > 4096 and "\n" not in preview(head)[:4096]


def has_markup(head: bytes) -> bool:
    return not is_binary(head) and bool(re.search(r'^[<\[{]|\{\s*"|<gpx|<kml', preview(head)))


def is_json(head: bytes) -> bool:
    """An object, or an array of objects or of rows."""
    return bool(re.match(r'\x1e?(?:\[\s*)?\{\s*["}]|\[\s*\[\s*(?:[-\d"]|null)', preview(head)))


def is_lowrance(head: bytes) -> bool:
    """It has no sign but two small numbers: its version, from 2 to 6, and that of its records."""
    return bool(re.match(rb"[\2-\6]\0[\0-\x1f]\0", head))


def zip_holds(pattern: str) -> Callable[[BinaryIO], bool]:
    """Whether the whole name of some member fits, in any letter case."""

    def holds(stream: BinaryIO) -> bool:
        from admconv.formats.common.archives import Archive

        return any(re.fullmatch(pattern, name, re.I) for name in Archive(stream).names)

    return holds


def holds_shapes(stream: BinaryIO) -> bool:
    return stream.read(len(SHAPEFILE)) == SHAPEFILE or zip_holds(r".*\.shp")(stream)


def holds_open_spreadsheet(stream: BinaryIO) -> bool:
    from admconv.formats.common.archives import Archive

    archive = Archive(stream)
    if "content.xml" not in archive.names:
        return False
    return "mimetype" in archive.names and b".spreadsheet" in archive.read("mimetype", limits.MIB)


def holds_excel_stream(stream: BinaryIO) -> bool:
    return main_stream(stream) in _WORKBOOK_STREAMS


def main_stream(stream: BinaryIO) -> str:
    """The first known name in an OLE file's directory, which may lie anywhere in the file."""
    names = {f"{name}\0".encode("utf-16-le"): name for name in _WORKBOOK_STREAMS + _OTHER_STREAMS}
    pattern = re.compile(b"|".join(map(re.escape, names)))
    while chunk := stream.read(limits.MIB):
        for found in pattern.finditer(chunk):
            if found.start() % _OLE_ENTRY_SIZE == 0:
                return names[found.group()]
    return ""
