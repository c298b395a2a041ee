"""Headings without subfield codes: `A--B--C`, and the hyphenated strings of old catalogues."""

import re
from collections.abc import Callable

from marcsubj.headings.heading import Heading
from marcsubj.headings.periods import as_period, looks_like_years

SEPARATOR = "--"

_DASHES = re.compile(r"(\s*[-－—–―‐]+\s*)")
_LETTER = r"[A-Za-z0-9α-ωΑ-ΩＡ-Ｚａ-ｚ０-９]"
# X-射线, 1,3-丁二烯, α-淀粉酶: a hyphen that belongs to the term.
_PREFIX = re.compile(r"(?:^|(?<=\W))(?:[A-Za-zα-ωΑ-ΩＡ-Ｚａ-ｚ]|\d\d?(?:,\d\d?)*)$")


def format_string(heading: Heading, separator: str = SEPARATOR) -> str:
    return separator.join(heading.terms)


def split_string(text: str, is_term: Callable[[str], bool] = lambda _text: False) -> list[str]:
    """The terms of a string. Dashes inside brackets, date ranges, formulae and known terms do not divide."""
    pieces = _DASHES.split(text.strip())
    doubled = any("--" in dash for dash in pieces[1::2])
    terms = [pieces[0]]
    for dash, piece in zip(pieces[1::2], pieces[2::2], strict=True):
        joined = terms[-1] + dash + piece
        is_single = "--" not in dash
        is_inner = is_single and (doubled or _belong_together(terms[-1], dash, piece))
        if is_inner or _is_open(terms[-1]) or (piece and is_term(joined)):
            terms[-1] = joined
        else:
            terms.append(piece)
    return [term.strip() for term in terms if term.strip()]


def _is_open(text: str) -> bool:
    return sum(map(text.count, "(（《")) > sum(map(text.count, ")）》"))


def _belong_together(left: str, dash: str, right: str) -> bool:
    if as_period(left + dash + right) or looks_like_years(left + dash + right):
        return True
    if as_period(right) or dash != dash.strip():
        return False
    return bool(_PREFIX.search(left) or (re.search(f"{_LETTER}$", left) and re.match(_LETTER, right)))
