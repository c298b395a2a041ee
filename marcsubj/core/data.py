"""The tables that ship with the package."""

from importlib.resources import files
from pathlib import Path


def data_folder() -> Path:
    return Path(str(files("marcsubj.thesaurus_data")))


def read_table(name: str) -> list[dict[str, str]]:
    """The rows of a TSV file in `thesaurus_data`. Missing last cells are empty; `#` opens a comment line."""
    lines = (line for line in (data_folder() / name).read_text("utf-8").splitlines() if line and line[0] != "#")
    columns = next(lines).split("\t")
    padding = [""] * len(columns)
    return [dict(zip(columns, line.split("\t") + padding, strict=False)) for line in lines]
