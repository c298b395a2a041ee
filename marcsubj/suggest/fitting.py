"""Fitting a model. The rankers learn from books that the memory behind their figures has not seen."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from marcsubj.core.i18n import _
from marcsubj.core.progress import Progress
from marcsubj.suggest.arrays import Array
from marcsubj.suggest.book import Book
from marcsubj.suggest.candidates import Candidates
from marcsubj.suggest.indexed import Indexed
from marcsubj.suggest.lexicon import Lexicon
from marcsubj.suggest.memory import Material, Memory
from marcsubj.suggest.model import Model
from marcsubj.suggest.rankers import HeldOut, Rankers
from marcsubj.suggest.terms import Lesson, Terms
from marcsubj.suggest.texts import Texts
from marcsubj.thesaurus.concept import Concept
from marcsubj.thesaurus.content import STARTER

_FOLDS = 5
# Fewer of a library's books than this cannot teach the rankers anything; more than the most, nothing new.
_LEAST_LIBRARY_BOOKS = 150
_MOST_LIBRARY_BOOKS = 6000
_EXAMPLE_BOOKS = 2500
# A small vocabulary of the user's own may fit too few of the examples to learn from.
_LEAST_LESSONS = 1000
_BATCH = 1000
# Every so many books show the ranker their class number, as records that already have a 690 will.
_CLASSED_EVERY = 6


def fit(
    concepts: Iterable[Concept],
    examples: Iterable[Indexed],
    records: Iterable[Indexed],
    starter_rankers: Rankers | None,
    progress: Progress,
) -> Model:
    """`starter_rankers` are used as they are for as long as vocabulary and books are nearly all the starter's."""
    stage = _("Preparing the suggestion model")
    progress(stage, 0, None)
    terms = Terms(concepts)
    lessons = terms.lessons(examples, records)
    lexicon = Lexicon(terms, (number for lesson in lessons for number in lesson.classes))
    material = Material.of(lexicon, lessons)
    is_starter = np.mean([concept.source == STARTER for concept in terms.concepts]) > 0.9
    is_new = is_starter and (~material.is_example).sum() < _LEAST_LIBRARY_BOOKS
    if starter_rankers and (is_new or len(lessons) < _LEAST_LESSONS):
        return Model(lexicon, Memory(lexicon, material), lessons, starter_rankers)
    folds = _folds(material.is_example)
    held_out: list[HeldOut] = []
    for done, fold in enumerate(folds, 1):
        memory = Memory(lexicon, material.rows(np.setdiff1d(np.arange(len(lessons)), fold)))
        held_out += _batches(lexicon, memory, [lessons[at] for at in fold])
        progress(stage, done, len(folds) + 2)
    # These products are too small to gain from threads, and on a busy machine spinning threads cost many times over.
    with threadpool_limits(1):
        rankers = Rankers.fit(lexicon, held_out)
    progress(stage, len(folds) + 1, len(folds) + 2)
    return Model(lexicon, Memory(lexicon, material), lessons, rankers)


def _folds(is_example: Array) -> list[Array]:
    random = np.random.default_rng(0)
    library = random.permutation(np.flatnonzero(~is_example))
    examples = random.permutation(np.flatnonzero(is_example))[: min(_EXAMPLE_BOOKS, is_example.sum() // 3)]
    if len(library) < _LEAST_LIBRARY_BOOKS:
        return [np.concatenate([library[::_FOLDS], examples])]
    count = min(_FOLDS, -(-_MOST_LIBRARY_BOOKS * _FOLDS // len(library)))
    return [np.concatenate([library[at::_FOLDS][:_MOST_LIBRARY_BOOKS], examples[at::count]]) for at in range(count)]


def _batches(lexicon: Lexicon, memory: Memory, lessons: list[Lesson]) -> Iterator[HeldOut]:
    for start in range(0, len(lessons), _BATCH):
        batch = lessons[start : start + _BATCH]
        yield HeldOut(Candidates(lexicon, memory, Texts(lexicon, _as_met(batch))), memory, batch)


def _as_met(lessons: Sequence[Lesson]) -> list[Book]:
    return [
        lesson.book._replace(class_number="" if at % _CLASSED_EVERY else "".join(lesson.classes[:1]))
        for at, lesson in enumerate(lessons)
    ]
