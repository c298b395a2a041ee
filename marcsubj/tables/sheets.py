"""What every kind of table file is reduced to: sheets of numbered rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from marcsubj.tables.cells import Value, as_text

MAX_COLUMNS = 1000

RawRow = tuple[int, Sequence[Value]]
# Cells merged over several rows. By the number of the first row: the position of each, and the number of its last row.
Merges = Mapping[int, Mapping[int, int]]


class Sheet(NamedTuple):
    """A worksheet, or one way of reading delimited text. `rows` starts from the top at each call."""

    name: str
    rows: Callable[[], Iterator[RawRow]]
    delimiter: str = ""


def filled_down(rows: Iterable[RawRow], merges: Merges) -> Iterator[RawRow]:
    """A merged cell's value belongs to every row that it spans. A row with nothing of its own stays blank."""
    spanning: dict[int, tuple[int, Value]] = {}
    for number, values in rows:
        if spanning:
            spanning = {at: (last, value) for at, (last, value) in spanning.items() if last >= number}
        if spanning and any(as_text(value) for at, value in enumerate(values) if at not in spanning):
            values = [*values, *[None] * (max(spanning) + 1 - len(values))]
            values = [spanning[at][1] if at in spanning else value for at, value in enumerate(values)]
        if number in merges:
            spanning |= {at: (last, values[at]) for at, last in merges[number].items() if at < len(values)}
        yield number, values
