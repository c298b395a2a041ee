"""Which of two rotations has the object of study in front."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from marcsubj.core.data import data_folder, read_table
from marcsubj.core.text import label_key
from marcsubj.headings.check.words import Words
from marcsubj.headings.combine import code_of
from marcsubj.headings.heading import TOPICAL
from marcsubj.headings.rules import company
from marcsubj.headings.strings import SEPARATOR
from marcsubj.thesaurus.concept import Kind

# One sign in the record is too often chance: a title names the method as readily as the object.
_ENOUGH_SIGNS = 2
# Characters that two class numbers share: R65 is the same field, D691 the same subject.
_NEAR, _CLOSE = 3, 4
_FEWEST_USES = 3


class Context(NamedTuple):
    """What the record says its subject is."""

    titles: Sequence[str]
    classes: Sequence[str]
    # The main terms of the headings that have no rotation.
    sisters: Sequence[str]


class Leads:
    def __init__(self, words: Words) -> None:
        self._words = words

    def outranks(self, term: str, other: str, context: Context) -> bool:
        """Whether there is positive evidence that `term` leads and `other` follows it."""
        if self._is_applied(term) or _ends_as(term, "setting-end"):
            return False
        if self._is_applied(other) and not _ends_as(other, "setting-end"):
            return not self._record_prefers(other, term, context)
        return self._record_prefers(term, other, context)

    def _is_applied(self, term: str) -> bool:
        """An aspect, form, method or activity: what is said of an object."""
        kind = self._words.kind(term)
        if kind and (kind is Kind.ASPECT or code_of(kind) != TOPICAL):
            return True
        return _ends_as(term, "applied-end") or term in _usual_subdivisions()

    def _record_prefers(self, term: str, other: str, context: Context) -> bool:
        return self._signs(term, other, context) >= _ENOUGH_SIGNS and not self._signs(other, term, context)

    def _signs(self, term: str, other: str, context: Context) -> int:
        title = " ".join(context.titles)
        signs = sum(term in place and other not in place for place in (title, context.sisters))
        own, others = self._nearness(term, context), self._nearness(other, context)
        if own is None or others is None:
            return signs
        return signs + (own >= _NEAR and own > others) + (own >= _CLOSE and not others)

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
