"""A list as the reader sees it: columns with headings, gone through in batches of rows.

Named values, such as JSON's records or a feature's properties, become such columns here too.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from admconv.lists.headings import Heading, heading_of
from admconv.text.cells import is_empty

T = TypeVar("T")

# Columns further right are not searched for a header or a position.
MAX_SEARCHED_COLUMNS = 500

_SAMPLE_SIZE = 120
# The share of a sample that must pass for a column to be "mostly" something.
_MOST = 0.6
# If none of so many first cells passes, the others are not tried.
_FIRST_CELLS = 8
# Records with names of their own must not cost a cell for every name in every record.
_MAX_CELLS = 20_000_000
_FEWEST_COLUMNS_KEPT = 50
_MAX_SPACES = 50


class Batch(NamedTuple):
    """Some of a table's rows, as a sequence of cells for each column."""

    # Each row's number, as its file counts them.
    numbers: Sequence[int]
    columns: Sequence[Sequence[str]]

    def of(self, column: "Column") -> Sequence[str]:
        return self.columns[column.index]

    def only(self, rows: Sequence[int]) -> "Batch":
        """Return a batch of the rows with these ascending indexes."""
        if len(rows) == len(self.numbers):
            return self
        columns = [[cells[row] for row in rows] for cells in self.columns]
        return Batch([self.numbers[row] for row in rows], columns)

    def row(self, row: int) -> list[str]:
        return [cells[row] for cells in self.columns]


def evenly_sampled(items: Sequence[int]) -> Sequence[int]:
    """Return about a hundred of the items, from the first to the last."""
    return items[:: len(items) // _SAMPLE_SIZE + 1]


@dataclass(eq=False)
class Column:
    """One column, with the cells from which it is decided what it holds."""

    index: int
    title: str
    # Its cells in the table's head.
    cells: Sequence[str]
    heading: Heading

    @property
    def label(self) -> str:
        """What it is called in messages."""
        return " ".join(self.title.split()) or f"column {self.index + 1}"

    @cached_property
    def filled(self) -> list[int]:
        """The indexes of the rows in which it has a text."""
        return [row for row, cell in enumerate(self.cells) if cell]

    @cached_property
    def sample(self) -> list[str]:
        """Cells that have a value, from all over the column."""
        cells = (self.cells[row].strip() for row in evenly_sampled(self.filled))
        return [cell for cell in cells if not is_empty(cell)]

    def share(self, test: Callable[[str], object]) -> float:
        """Return how much of the sample passes a test, from 0 to 1."""
        return sum(bool(test(cell)) for cell in self.sample) / (len(self.sample) or 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Say whether most of the sample passes a test.

        A few bad cells must not hide what a column is. Each gets its own message when it is read.
        """
        return any(map(test, self.sample[:_FIRST_CELLS])) and self.share(test) > _MOST


@dataclass
class Table:
    """The columns of one list."""

    titles: Sequence[str]
    # The first rows, or all of them. What the columns hold is decided from these.
    head: Batch
    # Goes through all the rows, and tells the user nothing. It is for a second look.
    scan: Callable[[], Iterable[Batch]]
    # What a row is called in messages.
    noun: str = "row"
    # What stands above the header.
    remarks: str = ""
    # We wrote it, so that only our own columns are read, and their texts are exact.
    is_ours: bool = False
    # A person may have typed it, so that spaces around a text mean nothing.
    is_typed: bool = False
    # Texts may have the apostrophe that keeps a spreadsheet from running them.
    has_escapes: bool = False
    columns: list[Column] = field(init=False)
    # The attributes that the user wants from no column.
    refused: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.columns = [
            Column(index, title, self.head.columns[index], heading_of(title))
            for index, title in enumerate(self.titles)
        ]

    @property
    def has_header(self) -> bool:
        return any(self.titles)

    def place(self, number: int) -> str:
        """Return what a row is called in messages, such as `row 7`."""
        return f"{self.noun} {number}"

    def head_then_all(self) -> Iterator[Batch]:
        """Yield the head, which often settles a question, and only then read the file again."""
        yield self.head
        yield from self.scan()


def named_cells(pairs: Iterable[tuple[str, T]]) -> dict[str, T]:
    """Return a record's values by name. Two values with one name both stay, as in a CSV.

    The later name gets a space added, which makes it another column with the same title.
    """
    cells: dict[str, T] = {}
    repeats: dict[str, int] = {}
    for name, value in pairs:
        title = name
        while name in cells:
            count = repeats[title] = repeats.get(title, 0) + 1
            # Ever more spaces would let a small file fill the memory.
            name = title + (" " * count if count <= _MAX_SPACES else f" {count}")
        cells[name] = value
    return cells


def columns_of(
    records: Sequence[Mapping[str, object]], drop: Callable[[str], None]
) -> dict[str, list[str]]:
    """Return records as a column of texts for each name, in the order in which names appear.

    `drop` gets the name of each value that fits into no cell: a list, an object, or one name too
    many.
    """
    columns: dict[str, list[str]] = {}
    most_columns = max(_MAX_CELLS // (len(records) or 1), _FEWEST_COLUMNS_KEPT)
    for row, record in enumerate(records):
        for name, value in record.items():
            if name not in columns and len(columns) < most_columns:
                columns[name] = [""] * len(records)
            text = value if type(value) is str else cell_text(value)
            if text is None or name not in columns:
                drop(name)
            else:
                columns[name][row] = text
    return columns


def cell_text(value: object) -> str | None:
    """Return a number, a truth value or a text as a cell, and None for a list or an object."""
    if value is None or value in ([], {}):
        return ""
    if isinstance(value, list | dict):
        return None
    return str(value).lower() if isinstance(value, bool) else str(value)
