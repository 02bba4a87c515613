"""Finds the user data on a card or in a folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import PurePath

from admconv import adm
from admconv.base import catalogue
from admconv.base.errors import AdmconvError
from admconv.base.report import Report, counted
from admconv.formats.builtin import BUILTIN
from admconv.jobs.job import Outcome
from admconv.jobs.outputs.card import rooted

# Takes a folder's files, and gives those that it stands for, in their order.
Choice = Callable[[list[str]], list[str]]

_LITTER_FOLDERS = ("$recycle.bin", "system volume information", "__macosx")
_HEADER_SIZE = 512
_MOST_NAMED = 10


def user_data(files: list[str]) -> list[str]:
    """The ADM files, and the GPX files that are where a plotter keeps them."""
    return [path for path in files if _is_adm(path) or _is_plotters_gpx(path)]


def adm_or_else_gpx(files: list[str]) -> list[str]:
    return list(filter(_is_adm, files)) or user_data(files)


def oldest_first(files: list[str]) -> list[str]:
    return sorted(user_data(files), key=_age)


def find_inputs(
    arguments: Sequence[str], choose: Choice, report: Report
) -> tuple[list[str], list[Outcome]]:
    """The files, and what went wrong."""
    sources: dict[str, str] = {}
    problems: list[Outcome] = []
    seen: list[str] = []

    def unreadable(error: OSError) -> None:
        problems.append(Outcome(error.filename, error=f"{error.filename}: {error.strerror}"))

    for argument in arguments:
        found = [argument]
        if argument != "-" and os.path.isdir(argument):
            files = list(_files_under(rooted(argument), unreadable))
            found = choose(files)
            seen += filter(_may_be_readable, files)
            if not found:
                problems.append(Outcome(argument, error=f"{argument}: {_lack(files)}"))
        for path in found:
            sources.setdefault(path if path == "-" else os.path.realpath(path), path)
    if left := [path for path in seen if os.path.realpath(path) not in sources]:
        report.add(
            catalogue.FILES_PASSED_OVER, files=counted(len(left), "file"), paths=_listed(left)
        )
    return list(sources.values()), problems


def _lack(files: list[str]) -> str:
    others = list(filter(_may_be_readable, files))
    hint = f"; name the files to read, such as {others[0]}" if others else ""
    return f"this directory has no ADM files{hint}"


def _listed(paths: list[str]) -> str:
    more = len(paths) - _MOST_NAMED
    return ", ".join(paths[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _files_under(top: str, on_error: Callable[[OSError], None]) -> Iterator[str]:
    for folder, children, names in os.walk(top, onerror=on_error):
        children[:] = sorted(
            child for child in children if child[0] != "." and child.lower() not in _LITTER_FOLDERS
        )
        paths = (os.path.join(folder, name) for name in sorted(names) if name[0] != ".")
        yield from filter(os.path.isfile, paths)


def _head(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(_HEADER_SIZE)
    except OSError:
        return b""


def _is_adm(path: str) -> bool:
    """By its extension, or under another one by its header, which sets it apart from a map."""
    return path.lower().endswith(".adm") or adm.has_user_data_header(_head(path))


def _is_plotters_gpx(path: str) -> bool:
    """In UserData, or in Garmin/GPX or a folder of that, such as Archive."""
    file = PurePath(os.path.abspath(path).lower())
    is_in_place = file.parent.name == "userdata" or "/garmin/gpx/" in file.as_posix()
    return file.suffix == ".gpx" and is_in_place


def _may_be_readable(path: str) -> bool:
    extension = os.path.splitext(path)[1].lower()
    return any(extension in format.extensions for format in BUILTIN if format.read)


def _age(path: str) -> tuple[float, float]:
    """When it was written. Copying may change a file's own time, but not that in its header."""
    changed = 0.0
    with suppress(OSError):
        changed = os.path.getmtime(path)
    return _time_in_header(path) or changed, changed


def _time_in_header(path: str) -> float | None:
    with suppress(AdmconvError, ValueError, OverflowError, OSError):
        if header := adm.survey(_head(path)).container.header:
            year, month, day, hour, minute, second = header.written
            # It is the local time of whatever wrote it.
            return datetime(year, month, day, hour, minute, second).astimezone().timestamp()
    return None
