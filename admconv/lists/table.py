"""A list as the reader of lists sees it: named columns, gone through in batches of rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from admconv.lists.cells import is_empty
from admconv.lists.headings import Heading, heading_of

_SAMPLE_SIZE = 120


class Batch(NamedTuple):
    # Each row's number, as its file counts them.
    numbers: Sequence[int]
    columns: Sequence[Sequence[str]]

    def of(self, column: "Column") -> Sequence[str]:
        return self.columns[column.index]

    def only(self, rows: Sequence[int]) -> "Batch":
        if len(rows) == len(self.numbers):
            return self
        columns = [[cells[row] for row in rows] for cells in self.columns]
        return Batch([self.numbers[row] for row in rows], columns)

    def row(self, row: int) -> list[str]:
        return [cells[row] for cells in self.columns]


def spread(items: Sequence[int]) -> Sequence[int]:
    """A sample, taken evenly."""
    return items[:: len(items) // _SAMPLE_SIZE + 1]


@dataclass(eq=False)
class Column:
    index: int
    title: str
    # Its cells in the rows that the plan is decided from.
    cells: Sequence[str]
    heading: Heading

    @property
    def label(self) -> str:
        return " ".join(self.title.split()) or f"column {self.index + 1}"

    @cached_property
    def filled(self) -> list[int]:
        return [row for row, cell in enumerate(self.cells) if cell]

    @cached_property
    def sample(self) -> list[str]:
        """Cells that are not empty, from all over the column."""
        cells = (self.cells[row].strip() for row in spread(self.filled))
        return [cell for cell in cells if not is_empty(cell)]

    def share(self, test: Callable[[str], object]) -> float:
        """How much of the sample passes, from 0 to 1."""
        return sum(bool(test(cell)) for cell in self.sample) / (len(self.sample) or 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """A few bad cells must not hide what a column is: each gets its own message later."""
        return any(map(test, self.sample[:8])) and self.share(test) > 0.6


@dataclass
class Table:
    titles: Sequence[str]
    # The first rows, or all of them.
    head: Batch
    batches: Callable[[], Iterator[Batch]]
    # What a row is called in messages.
    noun: str = "row"
    # What stands above the header.
    remarks: str = ""
    # Written by us, so that its texts are exact and nothing is to be guessed.
    is_ours: bool = False
    # Typed by a person, so that spaces mean nothing and `1,234` may be a thousand.
    is_typed: bool = False
    # Texts may have the apostrophe that keeps a spreadsheet from running them.
    is_guarded: bool = False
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
        return f"{self.noun} {number}"
