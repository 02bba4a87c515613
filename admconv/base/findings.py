"""Something wrong or odd in a file, and where."""

from dataclasses import dataclass

from admconv.base.report import Severity


@dataclass(frozen=True)
class Finding:
    severity: Severity
    code: str
    message: str
    # `offset` counts from the start of the subfile, or of the file if there is none.
    subfile: str | None = None
    offset: int | None = None
    file_offset: int | None = None
    # The line, row or object, in a format that has no offsets.
    where: str = ""

    @property
    def place(self) -> str:
        parts = [self.subfile] if self.subfile else []
        if self.offset is not None:
            parts.append(f"offset {self.offset}")
        return ", ".join(parts) or self.where
