"""Finds the user data on a card or in a folder."""

import os
from collections.abc import Sequence

from admconv import adm
from admconv.jobs.job import Outcome

_LITTER_FOLDERS = ("$recycle.bin", "system volume information", "__macosx")
_HEADER_SIZE = 512


def find_inputs(arguments: Sequence[str]) -> tuple[list[str], list[Outcome]]:
    sources: dict[str, str] = {}
    problems: list[Outcome] = []

    def unreadable(error: OSError) -> None:
        problems.append(Outcome(error.filename, error=f"{error.filename}: {error.strerror}"))

    for argument in arguments:
        found = [argument]
        if argument != "-" and os.path.isdir(argument):
            found = []
            for folder, children, names in os.walk(argument, onerror=unreadable):
                children[:] = sorted(
                    c for c in children if c[0] != "." and c.lower() not in _LITTER_FOLDERS
                )
                paths = (os.path.join(folder, name) for name in sorted(names) if name[0] != ".")
                found += filter(_is_user_data, paths)
            if not found:
                problems.append(
                    Outcome(argument, error=f"{argument}: this directory has no ADM files")
                )
        for path in found:
            sources.setdefault(path if path == "-" else os.path.realpath(path), path)
    return list(sources.values()), problems


def _is_user_data(path: str) -> bool:
    """By its extension, or under another one by its header, which sets it apart from a map."""
    if not os.path.isfile(path):
        return False
    if path.lower().endswith(".adm"):
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(_HEADER_SIZE)
    except OSError:
        return False
    return adm.has_user_data_header(head)
