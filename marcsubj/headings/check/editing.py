"""Changing the terms of a heading while its control subfields stay."""

import re
from collections.abc import Iterable, Sequence

from marcsubj.headings.combine import MAIN, with_pinyin
from marcsubj.headings.heading import SUBDIVISION_CODES, Heading
from marcsubj.headings.profile import Profile
from marcsubj.marc.record import Subfield

PINYIN_CODES = ("A", "9")

_PLAIN = re.compile(r"[0-8]*(?:a[A9]?)[a-z]*[0-8]*")


def is_plain(heading: Heading) -> bool:
    """False if moving terms could part one from its authority number or its pinyin."""
    return bool(_PLAIN.fullmatch("".join([code for code, _value in heading.subfields])))


def controls(heading: Heading) -> list[Subfield]:
    return [(code, value) for code, value in heading.subfields if code.isdigit() and code not in PINYIN_CODES]


def in_citation_order(subdivisions: Iterable[Subfield]) -> list[Subfield]:
    return sorted(subdivisions, key=lambda subfield: SUBDIVISION_CODES.index(subfield[0]))


def with_terms(heading: Heading, name: Sequence[Subfield], subdivisions: Sequence[Subfield]) -> Heading:
    """The pinyin of @a is written afresh if @a changes."""
    if all(code.islower() for code, _value in heading.subfields):
        return Heading(heading.tag, heading.indicators, (*name, *subdivisions))
    start = next(at for at, (code, _value) in enumerate(heading.subfields) if code.islower())
    rest = [subfield for subfield in heading.subfields[start:] if not subfield[0].islower()]
    pinyin = [subfield for subfield in rest if subfield[0] in PINYIN_CODES]
    same_main = name[0][0] == MAIN and name[0] in heading.subfields
    subfields = (
        *heading.subfields[:start],
        name[0],
        *(pinyin if same_main else ()),
        *name[1:],
        *subdivisions,
        *(subfield for subfield in rest if subfield not in pinyin),
    )
    changed = Heading(heading.tag, heading.indicators, subfields)
    return with_pinyin(changed, Profile(pinyin_code=pinyin[0][0])) if pinyin else changed


def spelt(subfields: Iterable[Subfield]) -> str:
    return "".join(f"@{code}{value}" for code, value in subfields)
