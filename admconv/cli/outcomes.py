"""Says how a job ended."""

from admconv.cli.messages import say, show_error, show_notices
from admconv.jobs.job import Outcome


def show_outcome(outcome: Outcome, quiet: bool, verbose: bool, name_source: bool = False) -> None:
    # With --strict, the warnings are the error's cause.
    if not quiet or outcome.error:
        show_notices(outcome.notices, verbose, outcome.source if name_source else "")
    if outcome.error:
        show_error(outcome.error)
    elif not quiet:
        say(outcome.written)
