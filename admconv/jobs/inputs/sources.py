"""Reads the files, cards and folders that are given to `merge`, `build` and `diff`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from admconv.base.errors import ReadError
from admconv.base.report import Report
from admconv.jobs.inputs.folders import find_inputs, oldest_first
from admconv.jobs.inputs.loading import load
from admconv.jobs.job import Job
from admconv.model import UserData

# These say that an option found nothing, which is news only if it is so for every source.
_FOUND_NOTHING = ("empty", "option-unused")


@dataclass
class Source:
    path: str
    data: UserData
    # What there is to say about this file alone.
    report: Report

    @property
    def name(self) -> str:
        return "standard input" if self.path == "-" else self.path


def read_sources(job: Job, arguments: Sequence[str]) -> list[Source]:
    paths, problems = find_inputs(arguments, oldest_first, job.report)
    if problems:
        raise ReadError(problems[0].error, code="io")
    sources = []
    for path in paths:
        report = Report(job.report.progress)
        data = load(job, path, report)
        sources.append(Source(path, replace(data, warnings=report.notices), report))
    return sources


def pass_on_notices(sources: Sequence[Source], report: Report, name_files: bool) -> None:
    uses = Counter(notice.message for source in sources for notice in source.report.notices)
    for source in sources:
        prefix = f"{source.name}: " if name_files else ""
        for notice in source.report.notices:
            if notice.code in _FOUND_NOTHING and uses[notice.message] < len(sources):
                if notice not in source.data.warnings:
                    continue
                # The option was for another source.
                if notice.code == "option-unused":
                    notice = replace(notice, severity="info")
            report.extend([replace(notice, message=prefix + notice.message)])
