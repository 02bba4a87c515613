"""What the library leaves out of a sheet: number formats, errors, and formulas with no result."""

import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import BinaryIO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from admconv.formats.common.archives import Archive
from admconv.formats.workbook.number_formats import NumberFormat, code_behind, telling_format

_EXCEL_BOOK = "xl/workbook.xml"
# The formats of minutes and seconds, which Excel knows by their numbers.
_BUILT_IN_CODES = {"45": "mm:ss", "47": "mm:ss.0"}
_FORMULA_OR_ERROR = re.compile(rb"""[<:]f[ >]|t=["']e["']""")
_SHOWN_WITH_MORE = re.compile(
    rb'value-type="(?:error|float"[^>]*>\s*<text:p>(?:0\d|[-\d.,]*[^-\d.,<])|time")'
)
# A number format's record and a cell format's record, as they lie in an .xls file.
_XLS_CODE = re.compile(rb"\x1e\x04.\0..(.)\0([\0\1])", re.DOTALL)
_XLS_MINUTES = re.compile(rb"\xe0\0\x14\0..[\x2d\x2f]\0", re.DOTALL)


@dataclass
class Marks:
    # By row and column, from 0: a cell's format, or the text of its error.
    cells: dict[int, dict[int, NumberFormat | str]] = field(
        default_factory=partial(defaultdict, dict)
    )
    # The cells whose formulas were never calculated.
    uncalculated: list[str] = field(default_factory=list)


def find_marks(stream: BinaryIO) -> Callable[[str], Marks]:
    """For a zipped workbook. Gives the marks of a sheet by its name."""
    archive = Archive(stream)
    if _EXCEL_BOOK in archive.names:
        return partial(_excel_marks, archive, _excel_parts(archive), _excel_formats(archive))
    found: dict[str, Marks] = defaultdict(Marks)
    if "content.xml" in archive.names:
        found.update(_open_document_marks(_whole(archive, "content.xml")))
    return found.__getitem__


def unseen_formats(content: bytes) -> list[str]:
    """An .xls file's formats that could change a value. Which cells have them is not known."""
    codes = ["mm:ss"] if _XLS_MINUTES.search(content) else []
    for found in _XLS_CODE.finditer(content):
        length, is_wide = (group[0] for group in found.groups())
        raw = content[found.end() : found.end() + length * (1 + is_wide)]
        code = raw.decode("utf-16-le" if is_wide else "latin-1", "replace")
        words = r"""[°º˚]|(?<![^\W\d])([NSEW]|ft|feet|fm|fathoms?)\b(?![+-])|'"""
        if telling_format(code) and re.search(words, re.sub(r"\[.*?\]", "", code)):
            codes.append(code)
    return codes


def _whole(archive: Archive, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read()


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _elements(content: bytes, *names: str) -> Iterator[Element]:
    """Each is complete, and is emptied afterwards to save memory."""
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if _local(element.tag) in names:
            yield element
            element.clear()


def _excel_parts(archive: Archive) -> dict[str, str]:
    """The member that holds each sheet."""
    members = {name.lower(): name for name in archive.names}
    links = archive.read(members["xl/_rels/workbook.xml.rels"])
    targets = {each.get("Id"): each.get("Target", "") for each in _elements(links, "Relationship")}
    parts = {}
    for sheet in map(_attributes, _elements(archive.read(_EXCEL_BOOK), "sheet")):
        path = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), "")))
        parts[sheet["name"]] = members.get(path[1:].lower(), "")
    return parts


def _excel_formats(archive: Archive) -> dict[str, NumberFormat]:
    """The telling formats, by the number of the style that has them."""
    if "xl/styles.xml" not in archive.names:
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = dict(_BUILT_IN_CODES)
    for element in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[element.get("numFmtId", "")] = element.get("formatCode", "")
    formats = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if format := telling_format(codes.get(style.get("numFmtId", ""), "")):
            formats[str(number)] = format
    return formats


def _excel_marks(
    archive: Archive, parts: dict[str, str], formats: dict[str, NumberFormat], name: str
) -> Marks:
    marks = Marks()
    content = _whole(archive, parts[name]) if parts.get(name) else b""
    if not content or not (formats or _FORMULA_OR_ERROR.search(content)):
        return marks
    row = -1
    for element in _elements(content, "row"):
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column_of(cell.get("r", ""), column + 1)
            children = {_local(child.tag): child.text for child in cell}
            if cell.get("t") == "e":
                marks.cells[row][column] = children.get("v") or ""
            elif "f" in children and not children.get("v") and cell.get("t") != "str":
                marks.uncalculated.append(cell.get("r", f"row {row + 1}"))
            elif format := formats.get(cell.get("s", "0")):
                marks.cells[row][column] = format
    return marks


def _column_of(reference: str, default: int) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1 if number else default


def _open_document_marks(content: bytes) -> Iterator[tuple[str, Marks]]:
    if not _SHOWN_WITH_MORE.search(content):
        return
    marks, row = Marks(), 0
    for element in _elements(content, "table", "table-row"):
        attributes = _attributes(element)
        if _local(element.tag) == "table":
            yield attributes.get("name", ""), marks
            marks, row = Marks(), 0
            continue
        repeats = int(attributes.get("number-rows-repeated", 1))
        if cells := dict(_open_document_cells(element)):
            marks.cells.update(dict.fromkeys(range(row, row + repeats), cells))
        row += repeats


def _open_document_cells(row: Element) -> Iterator[tuple[int, NumberFormat | str]]:
    """Each cell also holds its value as it is shown, which tells its format."""
    column = 0
    for cell in row:
        attributes = _attributes(cell)
        repeats = int(attributes.get("number-columns-repeated", 1))
        kind = attributes.get("value-type")
        if kind in ("error", "float", "time"):
            shown = "".join(text for part in cell.iterfind("{*}p") for text in part.itertext())
            mark = shown if kind == "error" else telling_format(code_behind(shown, kind == "time"))
            if mark:
                yield from ((at, mark) for at in range(column, column + repeats))
        column += repeats
