"""How long jobs report without printing."""

from collections.abc import Callable

# A translated stage name, the work done, and the total if known.
Progress = Callable[[str, int, int | None], None]


def silent(stage: str, done: int, total: int | None) -> None:
    """The `Progress` of a caller who does not want any."""
