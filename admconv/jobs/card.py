"""Finds the place for a new file on a plotter's memory card."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from admconv.base.errors import WriteError
from admconv.jobs.pipeline import blamed_on

NEXT_STEPS = (
    "Eject the card and put it in the plotter. Under User Data (or Manage User Data), choose\n"
    "Data Transfer, set the file type to ADM, choose Merge from Card, and pick {name}.\n"
    "Replace from Card would erase what is on the plotter. Menus vary from model to model."
)


@contextmanager
def new_file_on_card(card: str) -> Iterator[str]:
    """An unused path in Garmin/UserData. Folders made for it are removed if it is not written."""
    made: list[str] = []
    try:
        with blamed_on(card, WriteError):
            if not os.path.isdir(card):
                raise WriteError("there is no such directory. Is the card mounted?")
            folder = card
            for wanted in ("Garmin", "UserData"):
                names = sorted(n for n in os.listdir(folder) if n.lower() == wanted.lower())
                folder = os.path.join(folder, wanted if wanted in names or not names else names[0])
                if not os.path.isdir(folder):
                    os.mkdir(folder)
                    made.append(folder)
            used = {name.upper() for name in os.listdir(folder)}
        names = [f"USER{number:04}.ADM" for number in range(1, len(used) + 2)]
        yield os.path.join(folder, next(name for name in names if name not in used))
    except BaseException:
        for folder in reversed(made):
            with suppress(OSError):
                os.rmdir(folder)
        raise
