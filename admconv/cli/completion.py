"""The command `admconv completion`."""

import click
from click.shell_completion import get_completion_class


@click.command(short_help="Print a script for shell completion.")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that makes the shell complete commands, options and formats.

    \b
    Examples:
      eval "$(admconv completion bash)"    # in ~/.bashrc
      eval "$(admconv completion zsh)"     # in ~/.zshrc
      admconv completion fish | source     # in config.fish
    """
    completer = get_completion_class(shell)
    if completer:
        group = click.get_current_context().find_root().command
        click.echo(completer(group, {}, "admconv", "_ADMCONV_COMPLETE").source())
