"""Rows of an HTML table or an Excel 2003 XML sheet, which many systems export under the name `.xls`."""

import re
from collections.abc import Iterator
from functools import partial
from html.parser import HTMLParser

from marcsubj.core.i18n import _
from marcsubj.marc.source import MAX_RECORD_BYTES, Source
from marcsubj.tables.sheets import MAX_COLUMNS, RawRow, Sheet

_ROWS = ("tr", "row")
_CELLS = ("td", "th", "cell")
_HIDDEN = ("script", "style", "comment")
_SPACES = re.compile(r"[ \t\r\n\xa0]+")


def markup_sheets(source: Source) -> list[Sheet]:
    return [Sheet("", partial(_rows, source))]


def _rows(source: Source) -> Iterator[RawRow]:
    parser = _TableParser()
    number = held = 0
    try:
        for block in source.text_blocks("strict"):
            parser.feed(block)
            held = 0 if parser.done else held + len(block)
            if held > MAX_RECORD_BYTES:
                raise source.error(_("a record is longer than 4 MB"), _("row {row}", row=number + 1))
            yield from enumerate(parser.done, number + 1)
            number += len(parser.done)
            parser.done.clear()
    except UnicodeDecodeError as error:
        cause = _("not valid {encoding}; name the encoding with --encoding", encoding=source.encoding)
        raise source.error(cause) from error
    except AssertionError as error:
        # How html.parser reports a broken declaration.
        raise source.error(_("the table is damaged ({detail})", detail=str(error)[:80])) from error
    parser.close()
    parser.end_row()
    yield from enumerate(parser.done, number + 1)


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.done: list[list[str]] = []
        self._row: list[str] | None = None
        self._text: list[str] | None = None
        self._is_html = True
        self._hidden = False
        self._width = self._height = 1
        # By column: how many more rows a cell from above covers.
        self._covered: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in _ROWS:
            self.end_row()
            self._row = []
        elif tag in _CELLS:
            self._start_cell(tag, {name.rpartition(":")[2]: value or "" for name, value in attrs})
        elif tag in _HIDDEN:
            self._hidden = True
        elif tag in ("br", "p", "div") and self._text:
            self._text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in _HIDDEN:
            self._hidden = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag in (*_ROWS, "table"):
            self.end_row()

    def handle_data(self, data: str) -> None:
        if self._text is not None and not self._hidden:
            self._text.append(_SPACES.sub(" ", data) if self._is_html else data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data[6:])

    def end_row(self) -> None:
        self._end_cell()
        if self._row is not None:
            self.done.append(self._row)
            self._covered = {column: rows - 1 for column, rows in self._covered.items() if rows > 1}
        self._row = None

    def _start_cell(self, tag: str, attributes: dict[str, str]) -> None:
        self._end_cell()
        self._row = self._row or []
        self._is_html = tag != "cell"
        self._row += [""] * (_count(attributes, "index", 1) - 1 - len(self._row))
        while len(self._row) in self._covered:
            self._row.append("")
        self._width = _count(attributes, "colspan", 1) + _count(attributes, "mergeacross", 0)
        self._height = _count(attributes, "rowspan", 1)
        self._text = []

    def _end_cell(self) -> None:
        if self._text is not None and self._row is not None:
            width = max(1, min(self._width, MAX_COLUMNS - len(self._row)))
            if self._height > 1:
                self._covered |= dict.fromkeys(range(len(self._row), len(self._row) + width), self._height)
            self._row += ["\n".join(line.strip() for line in "".join(self._text).split("\n"))] + [""] * (width - 1)
        self._text = None


def _count(attributes: dict[str, str], name: str, default: int) -> int:
    text = attributes.get(name, "")
    return min(int(text), MAX_COLUMNS) if re.fullmatch("[0-9]{1,9}", text) else default
