"""What is said of a resource, and the table rows that say where in a record to find it."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from marcsubj.core.data import read_table
from marcsubj.crosswalk.punctuation import one_line
from marcsubj.marc.record import Field, Record, Subfield

_POSITIONS = re.compile(r"([a-z]?)(\d+)(?:-(\d+))?")


class Statement(NamedTuple):
    element: str
    value: str
    scheme: str = ""
    role: str = ""


class Described(NamedTuple):
    """The record being described, and by whose rules."""

    record: Record
    is_marc21: bool
    is_cadal: bool
    places: int = 1


class Rule(NamedTuple):
    """A row of cnmarc.tsv or marc21.tsv."""

    order: int
    codes: str
    element: str
    reader: str
    conditions: tuple[str, ...]
    is_fallback: bool
    scheme: str
    label: str

    def fits(self, field: Field) -> bool:
        return all(_holds(condition, field) for condition in self.conditions)

    def subfields(self, field: Field) -> list[Subfield]:
        """The chosen subfields that say something, each on one line."""
        if span := _POSITIONS.fullmatch(self.codes):
            text = "".join(field.values(span[1])[:1]) if span[1] else field.text
            chosen = [("", text[int(span[2]) : int(span[3] or span[2]) + 1])]
        elif field.is_control:
            chosen = [("", field.text)]
        else:
            chosen = [(code, value) for code, value in field.subfields if code and code in self.codes]
        return [(code, line) for code, value in chosen if (line := one_line(value))]

    def values(self, field: Field) -> list[str]:
        return [value for _code, value in self.subfields(field)]

    def says(self, value: str) -> Statement:
        return Statement(self.element, f"{self.label} {value}" if self.label and value else value, self.scheme)


Reader = Callable[[Field, Rule, Described], Iterable[Statement]]


@cache
def rules_by_tag(is_marc21: bool, is_cadal: bool) -> dict[str, list[Rule]]:
    rules: dict[str, list[Rule]] = {}
    for order, row in enumerate(read_table("crosswalks/marc21.tsv" if is_marc21 else "crosswalks/cnmarc.tsv")):
        when = row["when"].split()
        if ("dc" if is_cadal else "cadal") in when:
            continue
        conditions = tuple(word for word in when if word not in ("dc", "cadal", "else"))
        rule = Rule(
            order,
            row["subfields"],
            row["element"],
            row["reader"],
            conditions,
            "else" in when,
            row["scheme"],
            row["label"],
        )
        for tag in row["tags"].split():
            rules.setdefault(tag, []).append(rule)
    return rules


def _holds(condition: str, field: Field) -> bool:
    if condition.startswith("!"):
        return not _holds(condition[1:], field)
    if not condition.startswith("$"):
        return bool(re.match(condition.replace("_", " "), field.indicators.ljust(2)))
    wanted = condition[3:]
    return any(not wanted or value.strip().lower() == wanted for value in field.values(condition[1]))
