"""Finds the user data on a card or in a folder."""

import os
from collections.abc import Callable, Iterator, Sequence

from admconv import adm
from admconv.jobs.job import Outcome
from admconv.jobs.outputs.card import rooted

_LITTER_FOLDERS = ("$recycle.bin", "system volume information", "__macosx")
_HEADER_SIZE = 512


def find_inputs(
    arguments: Sequence[str], card_gpx: bool = False
) -> tuple[list[str], list[Outcome]]:
    """The files, and what went wrong. `card_gpx` adds the GPX files in Garmin/UserData."""
    sources: dict[str, str] = {}
    problems: list[Outcome] = []

    def unreadable(error: OSError) -> None:
        problems.append(Outcome(error.filename, error=f"{error.filename}: {error.strerror}"))

    for argument in arguments:
        found = [argument]
        if argument != "-" and os.path.isdir(argument):
            files = _files_under(rooted(argument), unreadable)
            found = [f for f in files if _is_user_data(f) or (card_gpx and _is_plotters_gpx(f))]
        if not found:
            problems.append(Outcome(argument, error=f"{argument}: this directory has no ADM files"))
        for path in found:
            sources.setdefault(path if path == "-" else os.path.realpath(path), path)
    return list(sources.values()), problems


def _files_under(top: str, on_error: Callable[[OSError], None]) -> Iterator[str]:
    for folder, children, names in os.walk(top, onerror=on_error):
        children[:] = sorted(
            child for child in children if child[0] != "." and child.lower() not in _LITTER_FOLDERS
        )
        paths = (os.path.join(folder, name) for name in sorted(names) if name[0] != ".")
        yield from filter(os.path.isfile, paths)


def _is_user_data(path: str) -> bool:
    """By its extension, or under another one by its header, which sets it apart from a map."""
    if path.lower().endswith(".adm"):
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(_HEADER_SIZE)
    except OSError:
        return False
    return adm.has_user_data_header(head)


def _is_plotters_gpx(path: str) -> bool:
    folder, name = os.path.split(os.path.abspath(path).lower())
    return name.endswith(".gpx") and os.path.basename(folder) == "userdata"
