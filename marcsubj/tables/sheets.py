"""What every kind of table file is reduced to: sheets of numbered rows."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from marcsubj.tables.cells import Value

MAX_COLUMNS = 1000

RawRow = tuple[int, Sequence[Value]]


class Sheet(NamedTuple):
    """A worksheet, or one way of reading delimited text. `rows` starts from the top at each call."""

    name: str
    rows: Callable[[], Iterator[RawRow]]
    delimiter: str = ""
