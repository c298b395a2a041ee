"""Which of two rotations has the object of study in front."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from enum import IntEnum
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from marcsubj.core.data import data_folder, read_table
from marcsubj.core.text import label_key
from marcsubj.headings.check.words import Words
from marcsubj.headings.combine import MAIN, code_of
from marcsubj.headings.heading import TOPICAL
from marcsubj.headings.names import NAME_TAGS
from marcsubj.headings.rules import company
from marcsubj.headings.strings import SEPARATOR
from marcsubj.marc.record import Field
from marcsubj.thesaurus.concept import Kind

# One sign from the record is too often chance: a title names the method as readily as the object.
_ENOUGH_SIGNS = 2
# Characters that two class numbers share: R65 is the same field, D691 the same subject.
_NEAR, _CLOSE = 3, 4
_FEWEST_USES = 3
_REMEMBERED = 50_000


class _Nature(IntEnum):
    """How fit a term is to lead, counted in signs."""

    APPLIED = 0  # an aspect, form, method, rite or activity: what is said of an object
    OPEN = 2
    OBJECT = 3


class Context(NamedTuple):
    """What the record says its subject is."""

    title: str
    classes: Sequence[str]
    # Where each main term first leads. Taken over the whole record, so that sister headings get the same answer.
    positions: Mapping[str, int]
    # The main terms and the subdivisions of the headings that have no rotation.
    leading: Set[str]
    following: Set[str]


class Leads:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._nature = lru_cache(_REMEMBERED)(self._nature_of)
        self._lies_in = lru_cache(_REMEMBERED)(words.lies_in)

    def choose(self, mains: Sequence[str], context: Context) -> tuple[str, bool]:
        """The likeliest main term, and whether the signs put it clearly before every other."""
        margins: dict[str, list[int]] = {main: [] for main in mains}
        for term, other in combinations(margins, 2):
            margin = self._margin(term, other, context)
            margins[term].append(margin)
            margins[other].append(-margin)
        least = {main: min(found, default=_ENOUGH_SIGNS) for main, found in margins.items()}
        best = max(least, key=least.__getitem__)
        return best, least[best] >= _ENOUGH_SIGNS

    def is_back_to_front(self, field: Field) -> bool:
        """An aspect before its object, as in a rotation whose true order is not in the record."""
        terms = field.values(MAIN + TOPICAL)[:2] if field.tag == "606" else []
        return list(map(self._nature, terms)) == [_Nature.APPLIED, _Nature.OBJECT]

    def _margin(self, term: str, other: str, context: Context) -> int:
        """By how many signs `term` is ahead; below zero if `other` is."""
        if context.positions[other] < context.positions[term]:
            return -self._margin(other, term, context)
        nature = self._nature(term)
        # Agencies put the true order first. One that starts with an aspect is less likely to have done so.
        position = _ENOUGH_SIGNS
        if nature is _Nature.APPLIED:
            is_general = self._words.kind(term) is Kind.ASPECT and self._nature(other) > nature
            position = 0 if is_general else 1
        margin = position + self._signs(term, other, context) - self._signs(other, term, context)
        # The later term wins only with the vocabulary on its side; the earlier against it only as a sister's lead.
        if self._nature(other) <= nature:
            return max(margin, 0)
        return margin if term in context.leading else min(margin, 0)

    def _signs(self, term: str, other: str, context: Context) -> int:
        """What speaks for `term` in front of `other`, position apart."""
        nature = self._nature(term)
        signs = (
            term in context.title and other not in context.title,
            term in context.leading or other in context.following,
            self._is_nearer(term, other, context),
            nature is self._nature(other) and self._lies_in(term, other),
        )
        return nature + sum(signs)

    def _nature_of(self, term: str) -> _Nature:
        word = self._words.word(term)
        if word.kind and code_of(word.kind) != TOPICAL:
            return _Nature.APPLIED
        if _ends_as(term, "setting-end"):
            return _Nature.OPEN
        broader = [label for concept in word.meanings for label in concept.broader]
        if _ends_as(term, "applied-end") or any(_ends_as(label, "applied-genus") for label in broader):
            return _Nature.APPLIED
        if word.kind in NAME_TAGS or _ends_as(term, "object-end"):
            return _Nature.OBJECT
        if word.kind is Kind.ASPECT or term in _usual_subdivisions():
            return _Nature.APPLIED
        return _Nature.OBJECT if any(_ends_as(label, "object-genus") for label in broader) else _Nature.OPEN

    def _is_nearer(self, term: str, other: str, context: Context) -> bool:
        """To the record's class number. Against a term of unknown class, it must be very near."""
        own, others = self._nearness(term, context), self._nearness(other, context)
        return own is not None and (own >= _CLOSE if others is None else own >= _NEAR and own > others)

    def _nearness(self, term: str, context: Context) -> int | None:
        numbers = [number for concept in self._words.word(term).meanings for number in concept.classes]
        return max((_shared_length(own, given) for own in numbers for given in context.classes), default=None)


def _ends_as(term: str, row: str) -> bool:
    return label_key(term).partition("(")[0].endswith(tuple(company(row)))


def _shared_length(one: str, other: str) -> int:
    return next(length for length in range(len(one), -1, -1) if other.startswith(one[:length]))


@cache
def _usual_subdivisions() -> frozenset[str]:
    """The terms that the starter examples put after another at least twice as often as in front."""
    leading, following = Counter[str](), Counter[str]()
    for path in (data_folder() / "examples").glob("*.tsv"):
        for row in read_table(f"examples/{path.name}"):
            for string in row["headings"].split(";"):
                main, *rest = string.split(SEPARATOR)
                leading[main] += 1
                following.update(rest)
    return frozenset(term for term, uses in following.items() if uses >= max(_FEWEST_USES, 2 * leading[term]))
