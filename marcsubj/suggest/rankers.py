"""The three rankers. Each learns from what the one before it makes of the same books."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from marcsubj.suggest.arrays import Array, from_sets
from marcsubj.suggest.candidates import Candidates
from marcsubj.suggest.lexicon import Lexicon
from marcsubj.suggest.memory import Memory
from marcsubj.suggest.network import Network
from marcsubj.suggest.shortlist import Shortlist
from marcsubj.suggest.stems import StemCandidates
from marcsubj.suggest.terms import Lesson

_EXAMPLE_IMPORTANCE = 0.3


class HeldOut(NamedTuple):
    """A batch of lessons, seen through a memory that was fitted without them."""

    candidates: Candidates
    memory: Memory
    lessons: list[Lesson]


class Rankers(NamedTuple):
    terms: Network
    shortlist: Network
    stems: Network

    @classmethod
    def fit(cls, lexicon: Lexicon, held_out: Sequence[HeldOut]) -> "Rankers":
        inputs = [batch.candidates.features() for batch in held_out]
        targets = [_term_targets(lexicon, batch) for batch in held_out]
        importance = [_importance(batch)[batch.candidates.book] for batch in held_out]
        terms = _network(zip(inputs, targets, importance, strict=True), 48, 3)
        lists = [
            Shortlist(lexicon, batch.memory, batch.candidates, own, terms(own))
            for batch, own in zip(held_out, inputs, strict=True)
        ]
        inputs = [listed.features() for listed in lists]
        rows = (
            (own[listed.filled.ravel()], *(column[listed.rows[listed.filled]] for column in columns))
            for listed, own, *columns in zip(lists, inputs, targets, importance, strict=True)
        )
        shortlist = _network(rows, 64, 6)
        stem_rows = (
            _stem_rows(lexicon, batch, listed, shortlist(own))
            for batch, listed, own in zip(held_out, lists, inputs, strict=True)
        )
        return cls(terms, shortlist, _network(stem_rows, 32, 6))

    @classmethod
    def from_json(cls, text: str) -> "Rankers":
        return cls(**{name: Network.from_lists(arrays) for name, arrays in json.loads(text).items()})

    def to_json(self) -> str:
        return json.dumps({name: network.to_lists() for name, network in self._asdict().items()}, separators=(",", ":"))


def _network(batches: Iterable[Sequence[Array]], width: int, passes: int) -> Network:
    inputs, targets, importance = (np.concatenate(column) for column in zip(*batches, strict=True))
    return Network.fit(inputs, targets, importance, width, passes)


def _term_targets(lexicon: Lexicon, batch: HeldOut) -> Array:
    wanted = (
        [lesson.terms for lesson in batch.lessons],
        [lesson.mains for lesson in batch.lessons],
        [lesson.leads for lesson in batch.lessons],
    )
    return np.array([batch.candidates.take(from_sets(sets, len(lexicon))) for sets in wanted], np.int8).T


def _stem_rows(lexicon: Lexicon, batch: HeldOut, listed: Shortlist, likelihood: Array) -> list[Array]:
    candidates, memory, lessons = batch
    stems = StemCandidates(lexicon, memory, candidates, listed, likelihood)
    pairs = zip(stems.book.tolist(), (lexicon.stems.names[stem] for stem in stems.stem), strict=True)
    right = [[any(number[:n] == name[:n] for number in lessons[book].classes) for n in (1, 3)] for book, name in pairs]
    books = zip(candidates.texts.books, lessons, strict=True)
    useful = np.array([bool(lesson.classes) and not book.class_number for book, lesson in books])[stems.book]
    return [column[useful] for column in (stems.features(), np.array(right, np.int8), _importance(batch)[stems.book])]


def _importance(batch: HeldOut) -> Array:
    return np.array([_EXAMPLE_IMPORTANCE if lesson.is_example else 1.0 for lesson in batch.lessons])
