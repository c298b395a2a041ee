"""Headings without subfield codes: `A--B--C`, and the hyphenated strings of old catalogues."""

import re
from collections.abc import Callable

from marcsubj.headings.heading import Heading
from marcsubj.headings.periods import as_period, looks_like_years

SEPARATOR = "--"

_MOST_INNER_DASHES = 3
DASHES = re.compile(r"(\s*[-－—–―‐]+\s*)")
_LETTER = r"[A-Za-z0-9α-ωΑ-ΩＡ-Ｚａ-ｚ０-９]"
# Anything but a Chinese word: a letter, a digit, or the 十 of 二十世纪.
_LETTER_OR_NUMBER = re.compile(r"[^\u3400-\u9fff]|十")
# X-射线, 1,3-丁二烯, α-淀粉酶: a hyphen that belongs to the term.
_PREFIX = re.compile(r"(?:^|(?<=\W))(?:[A-Za-zα-ωΑ-ΩＡ-Ｚａ-ｚ]|\d\d?(?:,\d\d?)*)$")


def format_string(heading: Heading, separator: str = SEPARATOR) -> str:
    return separator.join(heading.terms)


def split_string(text: str, is_term: Callable[[str], bool] = lambda _text: False) -> list[str]:
    """The terms of a string. Dashes inside brackets, date ranges, formulae and known terms do not divide."""
    return [term for _dash, term in dashed_terms(text, is_term)]


def dashed_terms(text: str, is_term: Callable[[str], bool]) -> list[tuple[str, str]]:
    """`split_string`, with the dash that stands before each term."""
    pieces = ["", *DASHES.split(text.strip())]
    doubled = any(SEPARATOR in dash for dash in pieces[::2])
    found = [("", pieces[1])]
    at = 2
    while at < len(pieces):
        (before, term), dash, piece = found[-1], pieces[at], pieces[at + 1]
        end = _end_of_term(term, pieces, at, is_term)
        is_inner = SEPARATOR not in dash and (doubled or _belong_together(term, dash, piece))
        if end or is_inner or _is_open(term):
            found[-1] = (before, term + "".join(pieces[at : end or at + 2]))
        else:
            found.append((dash, piece))
        at = end or at + 2
    return [(dash, term.strip()) for dash, term in found if term.strip()]


def _end_of_term(start: str, pieces: list[str], at: int, is_term: Callable[[str], bool]) -> int | None:
    """Where the longest known term ends that runs on from `start` through the pieces from `at`."""
    ends = range(min(len(pieces), at + 2 * _MOST_INNER_DASHES), at, -2)
    return next((end for end in ends if pieces[end - 1] and is_term(start + "".join(pieces[at:end]))), None)


def _is_open(text: str) -> bool:
    return sum(map(text.count, "(（《")) > sum(map(text.count, ")）》"))


def _belong_together(left: str, dash: str, right: str) -> bool:
    if not _LETTER_OR_NUMBER.search(left + right):
        return False
    if as_period(left + dash + right) or looks_like_years(left + dash + right):
        return True
    if as_period(right) or dash != dash.strip():
        return False
    return bool(_PREFIX.search(left) or (re.search(f"{_LETTER}$", left) and re.match(_LETTER, right)))
