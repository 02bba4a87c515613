"""Finds the place for a new file on a plotter's memory card."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from admconv.base.errors import WriteError
from admconv.jobs.pipeline import blamed_on

NEXT_STEPS = (
    "Eject the card and put it in the plotter. Under User Data (or Manage User Data), choose\n"
    "Data Transfer, set the file type to {format}, choose Merge from Card, and pick {name}.\n"
    "Replace from Card would erase what is on the plotter. Menus vary from model to model."
)
_FOLDERS = ("Garmin", "UserData")


def rooted(path: str) -> str:
    """To Windows, `E:` is the folder last used on that drive. To its user, it is the card."""
    drive, rest = os.path.splitdrive(path)
    return drive + os.path.sep if drive and not rest else path


@contextmanager
def new_file_on_card(card: str, extension: str) -> Iterator[str]:
    """An unused path in Garmin/UserData. Folders made for it are removed if they stay empty."""
    made: list[str] = []
    try:
        with blamed_on(card, WriteError):
            folder = rooted(card)
            if not os.path.isdir(folder):
                raise WriteError("there is no such directory. Is the card mounted?")
            for wanted in _folders_below(folder):
                folder = _child(folder, wanted)
                if not os.path.isdir(folder):
                    os.mkdir(folder)
                    made.append(folder)
            used = {name.upper() for name in os.listdir(folder)}
        names = [f"USER{number:04}{extension.upper()}" for number in range(1, len(used) + 2)]
        yield os.path.join(folder, next(name for name in names if name not in used))
    finally:
        for folder in reversed(made):
            with suppress(OSError):
                os.rmdir(folder)


def _folders_below(start: str) -> tuple[str, ...]:
    """The part of Garmin/UserData that `start` does not name yet."""
    path = os.path.realpath(start)
    parent, name = os.path.split(path.lower())
    if (os.path.basename(parent), name) == ("garmin", "userdata"):
        return ()
    # A card that is labelled GARMIN is mounted under that name.
    is_card = os.path.ismount(path) or os.path.isdir(_child(start, "Garmin"))
    return _FOLDERS[1:] if name == "garmin" and not is_card else _FOLDERS


def _child(folder: str, wanted: str) -> str:
    """In the letter case that the card has, if it has one."""
    names = sorted(name for name in os.listdir(folder) if name.lower() == wanted.lower())
    return os.path.join(folder, wanted if wanted in names or not names else names[0])
