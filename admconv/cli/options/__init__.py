"""The options that several commands share, a module for each heading of `--help`."""

from admconv.cli.options.parts import PATH, Command, FormatName, as_json, choice, metres, option
from admconv.cli.options.reading import options_from, reading, salvage
from admconv.cli.options.selecting import selecting, shaping
from admconv.cli.options.settings import settings_from
from admconv.cli.options.writing import presenting, refuse_binary_on_terminal, writing

__all__ = [
    "PATH",
    "Command",
    "FormatName",
    "as_json",
    "choice",
    "metres",
    "option",
    "options_from",
    "presenting",
    "reading",
    "refuse_binary_on_terminal",
    "salvage",
    "selecting",
    "settings_from",
    "shaping",
    "writing",
]
