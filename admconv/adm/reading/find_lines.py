"""Finds each route, track or boundary in a subfile: its heading record and its points."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from admconv.adm.image.subfile_frame import Frame
from admconv.adm.table.fields import Table
from admconv.base.errors import ReadError
from admconv.base.limits import MAX_ADM_LINES


class Fault(NamedTuple):
    code: str
    message: str
    offset: int


@dataclass(frozen=True, slots=True)
class Span:
    """`count` records from `start`, and the offset of the record that heads them."""

    heading: int | None
    start: int
    count: int


class LineList:
    def __init__(
        self,
        data: bytes,
        heading: Table,
        point: Table,
        used: list[range],
        frame: Frame,
        present: int,
    ) -> None:
        self.data = data
        self.heading = heading
        self.point = point
        self.used = used
        self.frame = frame
        self.present = present
        self.noun = heading.kind.noun

    def find(self, start: int, count: int, at: int) -> tuple[list[Span] | None, list[Fault]]:
        """The lines that can be trusted, given the list's pointer and count, stored at `at`."""
        if count and not self.used[0].stop <= start <= self.frame.end:
            message = f"the {self.noun} list is said to start at {start:,}"
            return self._recover() or None, [Fault("wild-pointer", message, at)]
        if start + count * self.heading.size > self.frame.end:
            message = f"{count:,} {self.noun} records do not fit in the data record"
            return self._recover() or None, [Fault("bad-count", message, at + 4)]
        self._check_limit(count)

        # Garmin puts each line's points between the headings. Pointers allow a plain table too.
        spans, faults = self._walk(start, count, interleaved=True)
        if faults:
            as_table = self._walk(start, count, interleaved=False)
            if (len(as_table[1]), -len(as_table[0])) < (len(faults), -len(spans)) and (
                len(as_table[0]) > 1
            ):
                spans, faults = as_table
        stop = max((self._stop(span) for span in spans), default=start)
        if not faults and (self.frame.verified or stop == self.frame.end):
            return spans, faults
        recovered = self._recover()
        if self.frame.verified and sum(s.count for s in spans) > sum(s.count for s in recovered):
            return spans, faults
        return recovered or None, faults

    def _check_limit(self, count: int) -> None:
        if count > MAX_ADM_LINES:
            cause = f"it has more {self.noun} records than the limit of {MAX_ADM_LINES:,}"
            raise ReadError(cause, code="limit")

    def _stop(self, span: Span) -> int:
        return span.start + span.count * self.point.size

    def _following(self, heading: int) -> Span:
        """A line whose points come straight after its heading."""
        count = self.heading.integer(self.data, heading, "count")
        return Span(heading, heading + self.heading.size, count)

    def _walk(self, at: int, count: int, interleaved: bool) -> tuple[list[Span], list[Fault]]:
        spans, faults = [], []
        for number in range(1, count + 1):
            what = f"{self.noun} {number}"
            if at + self.heading.size > self.frame.end:
                faults.append(Fault("bad-count", f"the data record ends before {what}", at))
            if at + self.heading.size > self.present:
                break
            span = following = self._following(at)
            if span.count and "pointer" in self.heading.named:
                span = Span(at, self.heading.integer(self.data, at, "pointer"), span.count)
            if not self.used[0].stop <= span.start <= self.frame.end:
                message = f"the points of {what} are said to start at {span.start:,}"
                faults.append(Fault("wild-pointer", message, self._field(at, "pointer")))
                span = following
            elif self._stop(span) > self.frame.end:
                message = f"the {span.count:,} points of {what} do not fit in the data record"
                faults.append(Fault("bad-count", message, self._field(at, "count")))
                if interleaved:
                    break
            else:
                spans.append(span)
            at = max(self._stop(span), following.start) if interleaved else following.start
        return self._without_overlaps(spans, faults), faults

    def _field(self, heading: int, name: str) -> int:
        return heading + self.heading.named.get(name, self.heading.named["count"]).offset

    def _without_overlaps(self, spans: list[Span], faults: list[Fault]) -> list[Span]:
        """Bytes that two lines claim belong to neither, unless they follow one's heading."""
        extents: list[tuple[int, int, Span | None]] = [(e.start, e.stop, None) for e in self.used]
        for span in spans:
            heading = span.heading or 0
            extents.append((heading, heading + self.heading.size, None))
            extents.append((span.start, self._stop(span), span))
        clashing: set[Span | None] = set()
        reached, owner = 0, None
        for start, stop, claimant in sorted(extents, key=lambda extent: extent[:2]):
            if start < min(reached, stop):
                clashing.update((owner, claimant))
            if stop > max(reached, start):
                reached, owner = stop, claimant
        for span in spans:
            if span in clashing:
                message = f"the points of this {self.noun} share bytes with other records"
                faults.append(Fault("overlap", message, self._field(span.heading or 0, "pointer")))
        return [span for span in spans if span not in clashing]

    def _recover(self) -> list[Span]:
        """Read the list as Garmin lays it out, keeping the lines that their neighbours confirm."""
        start = max(extent.stop for extent in self.used)
        anchors = set(self._anchors(start))
        spans: list[Span] = []
        for first, stop in pairwise(sorted({start, self.frame.end, *anchors})):
            spans += self._between(first, stop, first in anchors)
            self._check_limit(len(spans))
        return spans

    def _anchors(self, start: int) -> Iterator[int]:
        """Headings that point to the byte after themselves, which chance all but never does."""
        slot = self.heading.named.get("pointer")
        if slot is None or slot.width != 4:
            return
        lead = self.heading.size - slot.offset
        # Within 64 KiB, such pointers share their high half, which can be searched for.
        for high in range((self.present >> 16) + 1):
            half = high.to_bytes(2, "little")
            at = max((high << 16) - lead, start + slot.offset) + 1
            while (at := self.data.find(half, at + 1, ((high + 1) << 16) - lead + 3)) >= 0:
                after = at - 2 + lead
                if int.from_bytes(self.data[at - 2 : at + 2], "little") == after <= self.present:
                    yield after - self.heading.size

    def _between(self, first: int, stop: int, anchored: bool) -> list[Span]:
        chain: list[Span] = []
        at = first
        while at + self.heading.size <= min(stop, self.present) and not self._is_blank(at):
            chain.append(self._following(at))
            self._check_limit(len(chain))
            at = self._stop(chain[-1])
        if at == stop or not chain:
            return chain
        if not anchored:
            return []
        line = chain[0]
        after = self._stop(line)
        if after <= stop and (
            after + self.heading.size > self.present < stop or self._is_blank(after)
        ):
            return [line]  # The next heading is cut off or wiped.
        room, spare = divmod(stop - line.start, self.point.size)
        return [] if spare else [Span(first, line.start, room)]

    def _is_blank(self, heading: int) -> bool:
        record = self.data[heading : heading + self.heading.size]
        return not record.strip(b"\0") or not record.strip(b"\xff")
