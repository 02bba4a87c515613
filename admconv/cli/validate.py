"""admconv validate"""

import sys
from collections import Counter
from itertools import chain
from typing import Any

import click

from admconv.base.report import Finding, Report, counted
from admconv.cli import options
from admconv.cli.messages import show_notices
from admconv.cli.render import make_console, print_json, text
from admconv.jobs.validate import Verdict, validate_path
from admconv.model import summarize

JSON_VERSION = 1
_STYLES = {"error": "bold red", "warning": "yellow", "info": "cyan"}


@click.command(cls=options.Command, short_help="List everything that is wrong with files.")
@click.argument("files", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@options.as_json
@click.option("--strict", is_flag=True, help="Fail on a warning too.")
@options.reading
def validate(files: tuple[str, ...], as_json: bool, strict: bool, **parameters: Any) -> None:
    """Check each FILE, and say what would change on its way to a plotter.

    A FILE may be a card or a folder, for its ADM files and a plotter's GPX files.
    Exits with 1 if any file has an error.

    \b
    Examples:
      admconv validate USERDATA.ADM
      admconv validate /media/card
      admconv validate *.gpx --strict
      admconv validate USERDATA.ADM --json
    """
    settings = options.options_from(parameters)
    failing = ("error", "warning") if strict else ("error",)
    results, report = [], Report()
    verdicts = (
        validate_path(file, parameters["source_format"], settings, report) for file in files
    )
    for path, verdict in chain.from_iterable(verdicts):
        passed = not any(finding.severity in failing for finding in verdict.findings)
        findings = list(map(finding_as_json, verdict.findings))
        results.append(
            {"file": path, "format": verdict.format, "valid": passed, "findings": findings}
        )
        if not as_json:
            _show(path, verdict, passed)
    show_notices(report.notices)
    valid = all(result["valid"] for result in results)
    if as_json:
        print_json({"version": JSON_VERSION, "valid": valid, "files": results})
    sys.exit(0 if valid else 1)


def finding_as_json(finding: Finding) -> dict[str, Any]:
    names = ("severity", "code", "message", "subfile", "offset", "file_offset")
    return {**{name: getattr(finding, name) for name in names}, "place": finding.place or None}


def _show(path: str, verdict: Verdict, passed: bool) -> None:
    console = make_console()
    for finding in verdict.findings:
        line = text(": ".join(filter(None, (path, finding.place))) + ": ")
        line += text(finding.severity, _STYLES[finding.severity])
        console.print(line + text(f" [{finding.code}] {finding.message}"), soft_wrap=True)
    counts = Counter(finding.severity for finding in verdict.findings)
    tally = ", ".join(counted(counts[name], name) for name in ("error", "warning") if counts[name])
    content = summarize(verdict.data) if verdict.data and passed else ""
    state = text("OK", "green") if passed else text("FAILED", "bold red")
    details = "; ".join(filter(None, (tally, content)))
    console.print(text(f"{path}: ") + state + text(f": {details}"), soft_wrap=True)
