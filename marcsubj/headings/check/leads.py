"""Which of two rotations has the object of study in front."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from enum import IntEnum
from functools import cache, lru_cache
from itertools import combinations, pairwise
from os.path import commonprefix
from typing import NamedTuple

from marcsubj.core.data import data_folder, read_table
from marcsubj.headings.check.words import Words, ends_as
from marcsubj.headings.combine import MAIN, code_of
from marcsubj.headings.heading import TOPICAL
from marcsubj.headings.names import NAME_TAGS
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
        # Behind its main term, a later rotation of three has the other two out of order.
        is_in_order = len(margins) < 3 or best == mains[0]
        return best, is_in_order and least[best] >= _ENOUGH_SIGNS

    def is_back_to_front(self, field: Field) -> bool:
        """An aspect before its object, as in a rotation whose true order is not in the record."""
        terms = field.values(MAIN + TOPICAL)[:2] if field.tag == "606" else []
        if len(terms) < 2 or self._nature(terms[0]) is not _Nature.APPLIED:
            return False
        if self._nature(terms[1]) is _Nature.OPEN:
            # A school is more often the readers: 管理 高等学校 教材.
            return self._is_general(terms[0]) and not ends_as(terms[1], "field-end")
        return self._nature(terms[1]) is _Nature.OBJECT

    def _margin(self, first: str, later: str, context: Context) -> int:
        """By how many signs `first` is ahead; below zero if `later` is."""
        if context.positions[later] < context.positions[first] and self._nature(later) is self._nature(first):
            return -self._margin(later, first, context)
        by_rule = self._by_citation_order(first, later, context)
        return self._by_signs(first, later, context) if by_rule is None else by_rule * _ENOUGH_SIGNS

    def _by_citation_order(self, first: str, later: str, context: Context) -> int | None:
        """An account follows its subject, and a setting what goes on in it.

        1 for `first`, -1 for `later`, 0 for doubt, and None if neither is an account or a mere setting.
        """
        if ends_as(first, "account-end") and not ends_as(later, "account-end"):
            if self._nature(later) is not _Nature.APPLIED:
                return -1
            return 1 if ends_as(later, "bookwork-end") else 0
        if ends_as(later, "account-end", "setting-end") and not self._is_general(first):
            return None if ends_as(first, "setting-end") and ends_as(later, "setting-end") else 1
        if self._is_mere_setting(first, context) and not self._is_general(later):
            return -1 if self._nearness(first, context) == 0 else 0
        return None

    def _is_mere_setting(self, term: str, context: Context) -> bool:
        """Neither the title nor the main class says that the book is about it."""
        return ends_as(term, "setting-end") and term not in context.title and not self._nearness(term, context)

    def _is_general(self, term: str) -> bool:
        return self._words.kind(term) in (Kind.ASPECT, Kind.FORM) or ends_as(term, "account-end")

    def _by_signs(self, first: str, later: str, context: Context) -> int:
        margin = self._head_start(first, later, context)
        margin += self._signs(first, later, context) - self._signs(later, first, context)
        near_first, near_later = self._nearness(first, context), self._nearness(later, context)
        margin += _is_nearer(near_first, near_later) - _is_nearer(near_later, near_first)
        # The later term wins only with the vocabulary on its side; the first against it only as a sister's lead.
        if self._nature(later) <= self._nature(first):
            return max(margin, 0)
        return margin if first in context.leading else min(margin, 0)

    def _head_start(self, first: str, later: str, context: Context) -> int:
        """Agencies put the true order first. One that starts with a less fit term is less likely to have done so."""
        if self._nature(first) is _Nature.APPLIED:
            return 0 if self._is_general(first) and not self._is_general(later) else 1
        is_less_fit = self._nature(first) < self._nature(later) and first not in context.leading
        # With a word in common, the later is more likely the broader term: 棉纺织 纺织工业.
        return 0 if is_less_fit and set(pairwise(first)).isdisjoint(pairwise(later)) else _ENOUGH_SIGNS

    def _signs(self, term: str, other: str, context: Context) -> int:
        """What speaks for `term` in front of `other`, position and class apart."""
        nature = self._nature(term)
        signs = (
            term in context.title and other not in context.title,
            term in context.leading or other in context.following,
            nature is self._nature(other) and self._lies_in(term, other),
        )
        return nature + sum(signs)

    def _nature_of(self, term: str) -> _Nature:
        word = self._words.word(term)
        if word.kind and code_of(word.kind) != TOPICAL:
            return _Nature.APPLIED
        if ends_as(term, "field-end", "setting-end"):
            return _Nature.OPEN
        broader = [label for concept in word.meanings for label in concept.broader]
        if ends_as(term, "account-end", "applied-end") or any(ends_as(label, "applied-genus") for label in broader):
            return _Nature.APPLIED
        if word.kind in NAME_TAGS or ends_as(term, "object-end"):
            return _Nature.OBJECT
        if word.kind is Kind.ASPECT or term in _usual_subdivisions():
            return _Nature.APPLIED
        return _Nature.OBJECT if any(ends_as(label, "object-genus") for label in broader) else _Nature.OPEN

    def _nearness(self, term: str, context: Context) -> int | None:
        numbers = [number for concept in self._words.word(term).meanings for number in concept.classes]
        starts = [commonprefix((own, given)) for own in numbers for given in context.classes]  # noqa: RUF071 - no paths
        return max(map(len, starts), default=None)


def _is_nearer(own: int | None, others: int | None) -> bool:
    """To the record's class number. Against a term of unknown class, a term must be very near."""
    return own is not None and (own >= _CLOSE if others is None else own >= _NEAR and own > others)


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
