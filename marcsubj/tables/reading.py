"""Rows from a table of any kind, under a header that is found by its column names."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from marcsubj.core.files import FilePath
from marcsubj.core.i18n import _
from marcsubj.core.text import fold
from marcsubj.marc.sniffing import FORMAT_NAMES
from marcsubj.marc.source import Source, open_source
from marcsubj.marc.tally import Tally, Warn, ignore
from marcsubj.tables.cells import Value, as_text
from marcsubj.tables.delimited import delimited_sheets
from marcsubj.tables.markup import markup_sheets
from marcsubj.tables.sheets import MAX_COLUMNS, Sheet
from marcsubj.tables.workbooks import xls_sheets, xlsx_sheets

# The caller's name for a column, and the headings that mean it, best first.
Synonyms = Mapping[str, Sequence[str]]

TABLE_FORMATS = ("csv", "xlsx", "xls", "html")
HEADER_SEARCH_ROWS = 50

_DECORATION = re.compile(r"[\s*:_$@'\"]")
_REMARK = re.compile(r"[(\[【].*")


@dataclass(frozen=True, slots=True)
class Row:
    # As a spreadsheet program shows it.
    number: int
    # Every cell as trimmed text, at least one for each column of the header.
    cells: tuple[str, ...]
    # The same cells as stored: numbers and dates still are what they were.
    values: tuple[Value, ...]
    columns: Mapping[str, Sequence[int]]

    def get(self, key: str) -> str:
        """The first filled cell of the columns known by this key, else empty."""
        return next((self.cells[at] for at in self.columns.get(key, ()) if self.cells[at]), "")

    def all(self, key: str) -> list[str]:
        return [self.cells[at] for at in self.columns.get(key, ()) if self.cells[at]]

    @property
    def place(self) -> str:
        return _("row {row}", row=self.number)


@dataclass(frozen=True)
class Table:
    """Iterate for the rows below the header. Blank rows and repeats of the header are left out."""

    source: Source
    sheet: Sheet
    header_row: int
    # Every column's heading as written, known or not.
    header: tuple[str, ...]
    # For each key found, the positions of its columns.
    columns: Mapping[str, Sequence[int]]

    @property
    def unknown_columns(self) -> list[int]:
        known = {at for positions in self.columns.values() for at in positions}
        return [at for at in range(len(self.header)) if at not in known]

    def __iter__(self) -> Iterator[Row]:
        width = len(self.header)
        headings = {self.header[at] for positions in self.columns.values() for at in positions}
        for number, values in self.sheet.rows():
            cells = _texts(values)
            if number <= self.header_row or not cells or (cells == self.header and width > 1):
                continue
            if len(cells) > MAX_COLUMNS:
                raise self.source.error(_("more than {limit} columns", limit=MAX_COLUMNS), _("row {row}", row=number))
            padding = ("",) * (width - len(cells))
            row = Row(number, cells + padding, (*values[: len(cells)], *padding), self.columns)
            if len(headings.intersection(cells)) > 1:
                cause = _("looks like a header of other columns, but those of row {row} are used", row=self.header_row)
                self.source.warn(cause, row.place)
            elif len(cells) > width and self.sheet.delimiter:
                self.source.warn(_("more cells than the header has; a value may hold an unquoted separator"), row.place)
            yield row


@contextmanager
def open_table(
    path: FilePath,
    synonyms: Synonyms,
    *,
    required: Collection[str] = (),
    encoding: str | None = None,
    warn: Warn = ignore,
    name: str | None = None,
) -> Iterator[Table]:
    """Open CSV, TSV, xlsx, xls or an HTML table, whatever the file is called.

    The header is the row, on any sheet, that names the most of `synonyms`' columns and all the `required` keys.
    """
    with open_source(path, encoding, Tally(warn), name) as source, table_in(source, synonyms, required) as table:
        yield table


@contextmanager
def table_in(source: Source, synonyms: Synonyms, required: Collection[str] = ()) -> Iterator[Table]:
    """`open_table` for a file that is open already."""
    if source.format not in TABLE_FORMATS:
        raise source.error(_("holds {kind}, not a table", kind=_(FORMAT_NAMES[source.format])))
    with _sheets(source) as sheets:
        yield _best_table(source, sheets, synonyms, required)


def column_matcher(synonyms: Synonyms) -> Callable[[str], str | None]:
    """The key that a heading stands for, for formats that name the column of every value."""
    keys = _keys(synonyms)
    return lru_cache(4 * MAX_COLUMNS)(lambda heading: next(iter(_columns([heading], keys)), None))


def _keys(synonyms: Synonyms) -> dict[str, tuple[str, int]]:
    return {_plain(name): (key, rank) for key, names in synonyms.items() for rank, name in enumerate(names)}


@contextmanager
def _sheets(source: Source) -> Iterator[list[Sheet]]:
    if source.format == "xlsx":
        with xlsx_sheets(source) as sheets:
            yield sheets
    else:
        yield {"csv": delimited_sheets, "html": markup_sheets, "xls": xls_sheets}[source.format](source)


def _best_table(source: Source, sheets: list[Sheet], synonyms: Synonyms, required: Collection[str]) -> Table:
    keys = _keys(synonyms)
    # Trying a wrong delimiter must not produce warnings.
    tally, source.tally = source.tally, Tally()
    found = [header for sheet in sheets if (header := _find_header(source, sheet, keys, required))]
    source.tally = tally
    if not found:
        names = ", ".join(" / ".join(synonyms[key][:3]) for key in required or list(synonyms)[:3])
        cause = _("holds {kind}, but no header row with the column {names}")
        raise source.error(cause.format(kind=_(FORMAT_NAMES[source.format]), names=names))
    best = max(found, key=_merit)
    if others := [table.sheet.name for table, filled in found if filled and table.sheet.name != best[0].sheet.name]:
        source.warn(_("only sheet {sheet} is read, not {others}", sheet=best[0].sheet.name, others=", ".join(others)))
    source.dialect = best[0].sheet.delimiter
    return best[0]


def _merit(found: tuple[Table, bool]) -> tuple[bool, int, int]:
    table, filled = found
    return filled, len(table.columns), len(table.header) if table.sheet.delimiter else 0


def _find_header(
    source: Source, sheet: Sheet, keys: Mapping[str, tuple[str, int]], required: Collection[str]
) -> tuple[Table, bool] | None:
    """The sheet's table, and whether there is anything below its header."""
    best: Table | None = None
    rows = ((number, cells) for number, values in sheet.rows() if (cells := _texts(values)))
    for number, cells in islice(rows, HEADER_SEARCH_ROWS):
        columns = _columns(cells[:MAX_COLUMNS], keys)
        if best and _is_lower_tier(best, number, cells, columns) and all(key in columns for key in required):
            best = Table(source, sheet, number, cells, columns)
        elif best and len(best.columns) > 1:
            return best, True
        elif all(key in columns for key in required) and len(columns) > (len(best.columns) if best else 0):
            best = Table(source, sheet, number, cells, columns)
    return (best, number > best.header_row) if best else None


def _is_lower_tier(table: Table, number: int, cells: tuple[str, ...], columns: Mapping[str, Sequence[int]]) -> bool:
    """In a header of two rows, the headings that are merged down come again, and those of groups are divided."""
    upper, lower = ({at for positions in found.values() for at in positions} for found in (table.columns, columns))
    repeated = {at for at in upper if cells[at : at + 1] == table.header[at : at + 1]}
    return number == table.header_row + 1 and len(cells) > 1 and bool(repeated) and upper <= lower


def _columns(header: Sequence[str], keys: Mapping[str, tuple[str, int]]) -> dict[str, list[int]]:
    ranked = []
    for at, heading in enumerate(header):
        plain = _plain(heading) if len(heading) < 80 else ""
        # `题名（必填）`, and CNKI's `Title-题名`.
        for looseness, spelling in enumerate((plain, _REMARK.sub("", plain), *plain.split("-")[1:2])):
            if spelling in keys:
                ranked.append((looseness, keys[spelling][1], at, keys[spelling][0]))
                break
    columns: dict[str, list[int]] = {}
    for *_rank, at, key in sorted(ranked):
        columns.setdefault(key, []).append(at)
    return columns


def _plain(heading: str) -> str:
    return _DECORATION.sub("", fold(unicodedata.normalize("NFKC", heading)))


def _texts(values: Sequence[Value]) -> tuple[str, ...]:
    cells = list(map(as_text, values))
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)
