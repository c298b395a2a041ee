"""A term's URI, the same in the SKOS export and the HTTP APIs."""

from urllib.parse import quote

TERM_SPACE = "urn:marcsubj:term:"


def term_address(label: str) -> str:
    return TERM_SPACE + quote(label, safe="")
