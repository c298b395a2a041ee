"""The log of findings and changes as a spreadsheet, and the file of rejected records."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import BinaryIO

from marcsubj.core.files import FilePath, safe_output
from marcsubj.core.findings import Severity
from marcsubj.core.i18n import _
from marcsubj.tables.writing import open_table_writer
from marcsubj.thesis.intake import Logged
from marcsubj.thesis.spool import Entry
from marcsubj.thesis.writing import thesis_rec_text

_LONGEST_CELL = 2000


@contextmanager
def open_log(path: FilePath) -> Iterator[Callable[[Logged], None]]:
    header = [_("Source file"), _("Position"), _("Thesis title"), _("Severity"), _("Finding code"), _("Finding")]
    with open_table_writer(
        path, [*header, _("Element"), _("As delivered"), _("Changed to"), _("Rule clause")]
    ) as table:

        @cache
        def wording(severity: Severity, code: str, title: str) -> tuple[str, str, str]:
            return severity.label, code, _(title)

        def log(logged: Logged) -> None:
            found = logged.finding
            what = *wording(found.severity, found.code, found.title), found.field
            table.write([*logged[:3], *what, found.detail, (found.repair or "")[:_LONGEST_CELL], found.clause])

        yield log


@contextmanager
def open_rejects(path: FilePath) -> Iterator[Callable[[Entry], None]]:
    """`<REC>` text, to be corrected and delivered again. There is no file unless something is rejected."""
    with ExitStack() as files:
        opened: list[BinaryIO] = []

        def keep(entry: Entry) -> None:
            if not opened:
                opened.append(files.enter_context(safe_output(path)))
            opened[0].write(thesis_rec_text(entry.thesis).encode("utf-8", "replace"))

        yield keep
