"""A subfile's bytes as they were found, and the findings made about them."""

from collections import Counter
from dataclasses import dataclass, field

from admconv.base import catalogue
from admconv.base.catalogue import Severity
from admconv.base.report import Finding

MAX_FINDINGS_OF_A_KIND = 1000


@dataclass
class Subfile:
    name: str
    # Shorter than `size` if the file is cut off.
    data: bytes
    size: int
    # Where each block starts in the file. A subfile found by its framing is one block.
    block_starts: list[int]
    block_size: int
    # Parts of `data` that stand in for missing blocks.
    holes: list[range] = field(default_factory=list)

    def file_offset(self, offset: int) -> int | None:
        index, within = divmod(offset, self.block_size)
        return self.block_starts[index] + within if index < len(self.block_starts) else None


class Findings:
    """Every finding, up to a bound for each code, past which they are only counted."""

    def __init__(self) -> None:
        self.listed: list[Finding] = []
        self.counts: Counter[tuple[Severity, str, str | None]] = Counter()

    def add(self, code: str, message: str, subfile: Subfile | None, offset: int) -> None:
        severity = catalogue.MILD_ADM_FAULTS.get(code, "error")
        name = subfile.name if subfile else None
        at = subfile.file_offset(offset) if subfile else offset
        self.append(Finding(severity, code, message, name, offset, at))

    def append(self, finding: Finding) -> None:
        kind = finding.severity, finding.code, finding.subfile
        self.counts[kind] += 1
        if self.counts[kind] <= MAX_FINDINGS_OF_A_KIND:
            self.listed.append(finding)

    def all(self) -> list[Finding]:
        return self.listed + [
            Finding(severity, code, f"and {count - MAX_FINDINGS_OF_A_KIND:,} more like this", name)
            for (severity, code, name), count in self.counts.items()
            if count > MAX_FINDINGS_OF_A_KIND
        ]
