"""The output formats by name."""

from typing import NamedTuple


class Format(NamedTuple):
    label: str
    # The usual one first. A suffix that formats share means the first of them.
    suffixes: tuple[str, ...]


FORMATS = {
    "wht68": Format("WH/T 68 XML", (".xml",)),
    "dc": Format("oai_dc", (".xml",)),
    "etdms": Format("ETD-MS", (".xml",)),
    "iso": Format("CNMARC", (".iso", ".mrc", ".marc")),
    "rec": Format("TPI <REC>", (".txt", ".rec")),
    "xlsx": Format("Excel", (".xlsx",)),
    "csv": Format("CSV", (".csv",)),
}
