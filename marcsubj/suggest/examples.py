"""The model-written example records that suggestions start from."""

from collections.abc import Iterator
from pathlib import Path

from marcsubj.core.data import data_folder, read_table
from marcsubj.headings.heading import Heading
from marcsubj.suggest.book import Book
from marcsubj.suggest.indexed import Indexed


def example_files() -> list[Path]:
    return sorted((data_folder() / "examples").glob("*.tsv"))


def starter_examples() -> Iterator[Indexed]:
    for path in example_files():
        for row in read_table(f"examples/{path.name}"):
            book = Book.titled(
                row["title"],
                notes=row["note"],
                abstract=row["abstract"],
                responsibility=row["responsibility"],
                year=int(row["year"]),
            )
            headings = (Heading("606", "0 ", (("a", string),)) for string in row["headings"].split(";"))
            yield Indexed(book, tuple(headings), tuple(row["class"].split(";")))
