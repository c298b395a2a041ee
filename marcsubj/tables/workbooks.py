"""Rows of Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any

from marcsubj.core.errors import MarcsubjError
from marcsubj.core.i18n import _
from marcsubj.marc.source import Source
from marcsubj.tables.cells import Value
from marcsubj.tables.sheets import RawRow, Sheet

MAX_ROWS = 1_048_576
MAX_SHEET_BYTES = 4 << 30
# Everything but the sheets is held in memory, and so is an .xls file.
MAX_HELD_BYTES = 256 << 20
MAX_EXPANSION = 200

_ESCAPED = re.compile(r"_x(?!D[89A-F])([0-9A-F]{4})_")
_ZERO_PADDED = re.compile("00+")
_ROWS_AT_ONCE = 50


@contextmanager
def xlsx_sheets(source: Source) -> Iterator[list[Sheet]]:
    # openpyxl streams a sheet. calamine is quicker, but allocates the whole rectangle that two far cells span.
    import openpyxl

    with _reading(source):
        _check_archive(source)
        workbook = openpyxl.load_workbook(source.stream, read_only=True, data_only=True, keep_links=False)
    with closing(workbook):
        sheets = sorted(workbook.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        yield [Sheet(sheet.title, partial(_xlsx_rows, source, sheet)) for sheet in sheets]


def xls_sheets(source: Source) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    if source.size > MAX_HELD_BYTES:
        raise _too_large(source)
    with _reading(source):
        workbook = CalamineWorkbook.from_filelike(source.stream)
    return [Sheet(name, partial(_xls_rows, source, workbook, name)) for name in workbook.sheet_names]


def _xls_rows(source: Source, workbook: Any, name: str) -> Iterator[RawRow]:
    with _reading(source):
        rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for number, row in enumerate(rows, 1):
        source.position = source.size * number // len(rows)
        yield number, row


def _xlsx_rows(source: Source, sheet: Any) -> Iterator[RawRow]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    rows = enumerate(sheet.iter_rows(), 1)
    while True:
        with _reading(source):
            batch = [(number, [_value(cell) for cell in row]) for number, row in islice(rows, _ROWS_AT_ONCE)]
        if not batch:
            return
        if batch[-1][0] > MAX_ROWS:
            raise _too_large(source)
        source.position = source.stream.tell()
        yield from batch


def _value(cell: Any) -> Value:
    value: Value = cell.value
    if isinstance(value, str):
        return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value) if "_x" in value else value
    if isinstance(value, int) and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return value


def _check_archive(source: Source) -> None:
    with zipfile.ZipFile(source.stream) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        sheets = sum(part.file_size for part in parts if "/worksheets/" in part.filename)
        total = sum(part.file_size for part in parts)
        if sheets > MAX_SHEET_BYTES or total - sheets > MAX_HELD_BYTES or len(parts) > 10_000:
            raise _too_large(source)
        if total > max(MAX_EXPANSION * source.size, 16 << 20):
            raise _too_large(source)
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise source.error(_("a zip archive, but not an .xlsx workbook; unpack it, or save it as .xlsx"))
        for part in parts:
            with archive.open(part) as stream:
                if b"<!DOCTYPE" in stream.read(4096).replace(b"\0", b""):
                    raise source.error(_("XML entities such as {name} are not accepted", name="DOCTYPE"))


def _too_large(source: Source) -> MarcsubjError:
    return source.error(_("the workbook unpacks to more than can safely be read; save the sheet as CSV"))


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    """The libraries fail on a damaged workbook with any exception at all, and warn about styles we do not use."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (MarcsubjError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a Rust panic is no Exception
        cause = _("the workbook is damaged or has a password ({detail})", detail=str(error)[:80])
        raise source.error(cause) from error
