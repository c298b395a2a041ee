"""The report of a run: a row for each proposal, with a column for the cataloguer's decision."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from marcsubj.core.files import FilePath
from marcsubj.core.i18n import N_, _
from marcsubj.enrich.policy import Action, Entry
from marcsubj.marc.notation import format_field
from marcsubj.marc.record import Record
from marcsubj.suggest.book import Book
from marcsubj.tables.writing import open_table_writer

COLUMNS = (
    N_("record"),
    N_("identifier"),
    N_("title"),
    N_("proposal"),
    N_("score"),
    N_("evidence"),
    N_("action"),
    N_("decision"),
    N_("fingerprint"),
)
ACTIONS = {
    Action.ADDED: N_("added"),
    Action.REVIEW: N_("review"),
    Action.ALTERNATIVE: N_("alternative"),
    Action.PRESENT: N_("already present"),
    Action.INDEXED: N_("already indexed"),
    Action.NONE: N_("no proposal"),
    Action.UNWRITTEN: N_("could not be written"),
}


@contextmanager
def open_report(path: FilePath) -> Iterator[Callable[[Record, list[Entry]], None]]:
    """Gives the function that writes one record's rows."""
    with open_table_writer(path, [_(column) for column in COLUMNS]) as table:

        def write(record: Record, entries: list[Entry]) -> None:
            start = record.number, record.identifier[:100], Book.of(record).full_title
            for action, field, score, evidence in entries:
                proposal, reasons = format_field(field) if field else "", _("; ").join(map(str, evidence))
                figure = "" if score is None else score
                table.write([*start, proposal, figure, reasons, _(ACTIONS[action]), "", fingerprint(proposal)])

        yield write


def fingerprint(proposal: str) -> str:
    """Shows later whether the proposal's cell was edited. The letter keeps Excel from reading a number."""
    return f"p{zlib.crc32(proposal.encode()):08x}"
