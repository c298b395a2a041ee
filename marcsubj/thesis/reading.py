"""Theses from a file in any format, as they stand."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from marcsubj.core.files import FilePath
from marcsubj.core.i18n import _
from marcsubj.marc.reading import INPUT_FORMATS, RecordReader
from marcsubj.marc.source import Source
from marcsubj.tables.reading import Row, Synonyms, Table, column_matcher, open_table, table_in
from marcsubj.tables.tagged import Cell, TaggedRow, is_rec_text, opening_text, rec_rows
from marcsubj.tables.xml_rows import is_xml_text, xml_rows
from marcsubj.thesis import harvest, wht68
from marcsubj.thesis.cnmarc_reading import from_record
from marcsubj.thesis.terms import EXTRA, Thesis, term_of, terms

_IGNORED = "-"
_MAPPING_COLUMNS = {"column": ("列名", "原列名", "字段", "column"), "element": ("元素", "对应元素", "element")}
_MARC_XML = re.compile(r"<(?:\w+:)?(?:datafield|varfield)\s")
_BINARY_FORMATS = ("iso", "xlsx", "xls", "binary")
_TENTH = re.compile(r"[12][0-9]{3}\.1")


class Read(NamedTuple):
    place: str
    thesis: Thesis


def column_names(mapping: FilePath | None = None) -> Synonyms:
    """The headings of each key. A mapping file adds to ours and overrules them; its element `-` drops a column."""
    names = {key: list(term.columns) for key, term in terms().items()}
    if not mapping:
        return names
    key_of = column_matcher({key: [key, *columns] for key, columns in names.items()})
    with open_table(mapping, _MAPPING_COLUMNS, required=_MAPPING_COLUMNS) as table:
        for row in table:
            column, element = row.get("column"), row.get("element")
            if not (key := _IGNORED if element == _IGNORED else key_of(element)):
                raise table.source.error(_("{name} is not a thesis element", name=repr(element)), row.place)
            is_same = column_matcher({column: [column]})
            names = {each: [name for name in columns if not is_same(name)] for each, columns in names.items()}
            names.setdefault(key, []).append(column)
    return names


def read_theses(source: Source, names: Synonyms) -> Iterator[Read]:
    opening = "" if source.format in _BINARY_FORMATS else opening_text(source)
    key_of = column_matcher(names)
    if source.format == "csv" and _is_header(opening.partition("\n")[0], key_of):
        # Whatever markup its cells may quote.
        yield from _table(source, names, key_of)
    elif is_rec_text(opening):
        yield from _tagged(rec_rows(source), lambda cells: _by_column(cells, key_of))
    elif is_xml_text(source, opening) and not _MARC_XML.search(opening):
        yield from _xml(source, opening, key_of)
    elif source.format in INPUT_FORMATS:
        for record in RecordReader(source, INPUT_FORMATS[source.format](source)):
            yield Read(_("record {number}", number=record.number), from_record(record))
    else:
        yield from _table(source, names, key_of)


def _is_header(line: str, key_of: Callable[[str], str | None]) -> bool:
    return "<" not in line and {"title", "creator"} <= set(map(key_of, re.split("[,;\t]", line)))


def _xml(source: Source, opening: str, key_of: Callable[[str], str | None]) -> Iterator[Read]:
    if wht68.NAMESPACE in opening:
        return _tagged(xml_rows(source, opening, wht68.key_of_element), wht68.from_wht68)
    if harvest.ETDMS_NAMESPACE[:-4] in opening or harvest.DC_NAMESPACE in opening:
        return _tagged(xml_rows(source, opening, harvest.key_of_element), harvest.from_harvest)
    return _tagged(xml_rows(source, opening, key_of), lambda cells: _by_column(cells, key_of))


def _tagged(rows: Iterable[TaggedRow], convert: Callable[[list[Cell]], Thesis]) -> Iterator[Read]:
    place = _("record {number}")
    return (Read(place.format(number=row.number), convert(row.cells)) for row in rows)


def _by_column(cells: Iterable[Cell], key_of: Callable[[str], str | None]) -> Thesis:
    thesis: Thesis = {}
    for name, text, _attributes in cells:
        if text and (key := key_of(name) or EXTRA + name) != _IGNORED:
            thesis.setdefault(key, []).append(text)
    return thesis


def _table(source: Source, names: Synonyms, key_of: Callable[[str], str | None]) -> Iterator[Read]:
    with table_in(source, names, ["title"]) as table:
        dated = {at for key, places in table.columns.items() if term_of(key).kind == "date" for at in places}
        for row in table:
            yield Read(row.place, _by_column(_cells(table, row, dated), key_of))


def _cells(table: Table, row: Row, dated: set[int]) -> Iterator[Cell]:
    for at, text in enumerate(row.cells):
        if at in dated and _TENTH.fullmatch(text) and (table.sheet.delimiter or isinstance(row.values[at], float)):
            # Excel shortens October's 2008.10 to January's 2008.1, and saves it to CSV so.
            text = f"{text}|{text}0"
        if text:
            yield Cell((at < len(table.header) and table.header[at]) or f"#{at + 1}", text)
