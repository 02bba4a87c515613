"""What several texts or paths have in common."""

from collections.abc import Sequence


def shared_length(sequences: Sequence[Sequence[str]]) -> int:
    """Return how many items they all begin with: `north` and `nose` give 2."""
    for index, items in enumerate(zip(*sequences, strict=False)):
        if len(set(items)) > 1:
            return index
    return min(map(len, sequences))
