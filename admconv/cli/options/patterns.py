"""Does for paths what the shells of Windows leave undone, and leaves other arguments alone."""

import os

import click


def shell_expands() -> bool:
    return os.name != "nt"


def expand_paths(ctx: click.Context, outputs: int) -> None:
    """Patterns count in the arguments that are inputs: all but the last `outputs` of them."""
    for parameter in ctx.command.params:
        name = parameter.name
        if not name or not isinstance(parameter.type, click.Path) or not ctx.params.get(name):
            continue
        value = ctx.params[name]
        paths = [_with_home(path) for path in ([value] if isinstance(value, str) else value)]
        if isinstance(parameter, click.Argument):
            inputs = len(paths) - outputs
            paths[:inputs] = [match for path in paths[:inputs] for match in _matches(path)]
        if isinstance(value, str) and len(paths) > 1:
            raise click.BadParameter(f"{value} matches {len(paths)} files", ctx, parameter)
        ctx.params[name] = paths[0] if isinstance(value, str) else tuple(paths)


def _with_home(path: str) -> str:
    return path if os.path.lexists(path) else os.path.expandvars(os.path.expanduser(path))


def _matches(pattern: str) -> list[str]:
    """A name such as `trip[1].gpx` is itself first, and a pattern that finds nothing stays."""
    from glob import glob

    if pattern == "-" or os.path.lexists(pattern):
        return [pattern]
    return sorted(glob(pattern, recursive=True)) or [pattern]
