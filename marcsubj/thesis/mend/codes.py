"""Languages and degrees, by their code tables."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from marcsubj.core.data import read_table
from marcsubj.core.findings import Finding
from marcsubj.core.text import fold
from marcsubj.thesis.faults import change, finding
from marcsubj.thesis.terms import Thesis, first

_REMARK = re.compile(r"\([^)]*\)?")
_DEGREE_FILLER = re.compile(r"专业学位|专业(?=[硕博]士)|学位(?!论文)|\s")
_DIGITS = re.compile("[0-9]+")


class Degree(NamedTuple):
    code: str
    name: str
    level: str

    def __str__(self) -> str:
        # The code of a bare level adds nothing.
        return self.code + self.name if len(self.code) > 1 else self.name


@cache
def languages() -> dict[str, str]:
    rows = read_table("thesis/languages.tsv")
    return {spelling: row["code"] for row in rows for spelling in (row["code"], *row["spellings"].split(";"))}


@lru_cache(1024)
def language_code(text: str) -> str | None:
    plain = _REMARK.sub("", fold(text)).strip().rstrip(".")
    return languages().get(plain) or languages().get(re.split("[-_ ]", plain)[0])


@cache
def degrees() -> dict[str, Degree]:
    """By code, name and other spellings."""
    return {
        spelling.lower(): Degree(row["code"], row["name"], row["level"])
        for row in read_table("thesis/degrees.tsv")
        for spelling in (row["code"], row["name"], *row["spellings"].split(";"))
        if spelling
    }


@lru_cache(1024)
def degree_named(text: str) -> Degree | None:
    """None for a name that is not listed, or whose code is another degree's."""
    code, name = _code_and_spelling(text)
    named, coded = degrees().get(name), degrees().get(code)
    if not (code and name):
        return named or coded
    if named and coded and named.name == coded.level:
        return coded
    return named if named and (named == coded or (coded and coded.name == named.level)) else None


def mend_degrees(thesis: Thesis, found: list[Finding]) -> None:
    changes, faults = _degree_changes(tuple(thesis.get("degree_title", ())), first(thesis, "degree_level"))
    found += faults
    for key, values in changes.items():
        thesis[key] = values.copy()


@lru_cache(1024)
def _degree_changes(titles: tuple[str, ...], stated_level: str) -> tuple[Thesis, list[Finding]]:
    changes: Thesis = {}
    found: list[Finding] = []
    level = degree_named(stated_level)
    given = [str(level)] if level and not titles else list(titles)
    mended = _without_bare_levels([_mended_degree(text, level, found) for text in _paired(given)])
    if mended != list(titles):
        found.append(change("degree", "degree_title", ";".join(titles), ";".join(mended)))
        changes["degree_title"] = mended
    levels = [word for word in ("博士", "硕士", "学士") if any(word in text for text in mended)]
    if level and levels and level.level not in levels:
        found.append(finding("code-mismatch", "degree_level", f"{level.level}: {';'.join(mended)}"))
    elif levels:
        changes["degree_level"] = levels
    return changes, found


def _paired(values: list[str]) -> list[str]:
    """A code and a name that came in columns of their own."""
    return ["".join(sorted(values))] if len(values) == 2 and sum(map(str.isdigit, values)) == 1 else values


def _mended_degree(text: str, level: Degree | None, found: list[Finding]) -> str:
    # Some deliveries have 工学 in one column and 硕士 in another.
    if degree := degree_named(text) or (level and degree_named(text + level.level)):
        return str(degree)
    code, name = _code_and_spelling(text)
    is_mismatch = code in degrees() and name in degrees()
    found.append(finding("code-mismatch" if is_mismatch else "unknown-degree", "degree_title", text))
    return text


def _without_bare_levels(values: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(values))
    return [text for text in distinct if not any(other != text and other.endswith(text) for other in distinct)]


def _code_and_spelling(text: str) -> tuple[str, str]:
    plain = fold(text)
    name = _DEGREE_FILLER.sub("", _REMARK.sub("", _DIGITS.sub("", plain))).strip("-:_/")
    return "".join(_DIGITS.findall(plain)), name
