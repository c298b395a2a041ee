"""Fitting a model. The rankers learn from books that the memory behind their figures has not seen."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from marcsubj.core.i18n import _
from marcsubj.core.progress import Progress
from marcsubj.suggest.arrays import Array, from_sets
from marcsubj.suggest.book import Book
from marcsubj.suggest.candidates import Candidates
from marcsubj.suggest.indexed import Indexed
from marcsubj.suggest.lexicon import Lexicon
from marcsubj.suggest.memory import Material, Memory
from marcsubj.suggest.model import Model
from marcsubj.suggest.network import Network
from marcsubj.suggest.rules.phrases import PhraseReader
from marcsubj.suggest.shortlist import Shortlist
from marcsubj.suggest.stems import StemCandidates
from marcsubj.suggest.terms import Lesson, Terms
from marcsubj.suggest.texts import Texts
from marcsubj.thesaurus.concept import Concept

_FOLDS = 5
# The rankers are small, so more books than this teach them nothing new.
_MOST_LIBRARY_BOOKS = 6000
_EXAMPLE_BOOKS = 2000
_EXAMPLE_IMPORTANCE = 0.3
_BATCH = 1000
# Every so many books show the ranker their class number, as records that already have a 690 will.
_CLASSED_EVERY = 6

HeldOut = tuple[Candidates, Memory, list[Lesson]]


def fit(
    concepts: Iterable[Concept], examples: Iterable[Indexed], records: Iterable[Indexed], progress: Progress
) -> Model:
    stage = _("Preparing the suggestion model")
    progress(stage, 0, None)
    terms = Terms(concepts)
    lessons = terms.lessons(examples, records)
    lexicon = Lexicon(terms, (number for lesson in lessons for number in lesson.classes))
    reader = PhraseReader(lexicon)
    material = Material.of(lexicon, lessons)
    folds = _folds(material.is_example)
    held_out: list[HeldOut] = []
    for done, fold in enumerate(folds, 1):
        memory = Memory(lexicon, material.rows(np.setdiff1d(np.arange(len(lessons)), fold)))
        held_out += _batches(lexicon, reader, memory, [lessons[at] for at in fold])
        progress(stage, done, len(folds) + 2)
    rankers = _fit_rankers(lexicon, held_out)
    progress(stage, len(folds) + 1, len(folds) + 2)
    return Model(lexicon, reader, Memory(lexicon, material), lessons, *rankers)


def _folds(is_example: Array) -> list[Array]:
    random = np.random.default_rng(0)
    library = random.permutation(np.flatnonzero(~is_example))
    examples = random.permutation(np.flatnonzero(is_example))[: min(_EXAMPLE_BOOKS, is_example.sum() // 3)]
    if len(library) >= 3 * _MOST_LIBRARY_BOOKS:
        return [np.concatenate([library[:_MOST_LIBRARY_BOOKS], examples])]
    if len(library) < 50:
        return [examples]
    count = min(_FOLDS, -(-_MOST_LIBRARY_BOOKS * _FOLDS // len(library)))
    return [np.concatenate([library[at::_FOLDS], examples[at::count]]) for at in range(count)]


def _batches(lexicon: Lexicon, reader: PhraseReader, memory: Memory, lessons: list[Lesson]) -> Iterator[HeldOut]:
    for start in range(0, len(lessons), _BATCH):
        batch = lessons[start : start + _BATCH]
        yield Candidates(lexicon, memory, Texts(lexicon, _as_met(batch)), reader), memory, batch


def _as_met(lessons: Sequence[Lesson]) -> list[Book]:
    return [
        lesson.book._replace(class_number=lesson.classes[0])
        if lesson.classes and not at % _CLASSED_EVERY
        else lesson.book
        for at, lesson in enumerate(lessons)
    ]


def _fit_rankers(lexicon: Lexicon, held_out: list[HeldOut]) -> tuple[Network, Network, Network]:
    """Each ranker learns from what the one before it makes of the same books."""
    inputs = [candidates.features() for candidates, _memory, _lessons in held_out]
    targets = [_term_targets(lexicon, candidates, lessons) for candidates, _memory, lessons in held_out]
    importance = [_importance(lessons)[candidates.book] for candidates, _memory, lessons in held_out]
    term_ranker = _network(zip(inputs, targets, importance, strict=True), (48,), 3)
    shortlists = [
        Shortlist(lexicon, memory, candidates, own, term_ranker(own))
        for (candidates, memory, _lessons), own in zip(held_out, inputs, strict=True)
    ]
    inputs = [shortlist.features() for shortlist in shortlists]
    batches = (
        (own[shortlist.filled.ravel()], *(column[shortlist.rows[shortlist.filled]] for column in columns))
        for shortlist, own, *columns in zip(shortlists, inputs, targets, importance, strict=True)
    )
    shortlist_ranker = _network(batches, (64,), 5)
    rows = []
    for (candidates, memory, lessons), shortlist, own in zip(held_out, shortlists, inputs, strict=True):
        likelihood = shortlist_ranker(own).reshape(*shortlist.term.shape, -1)
        stems = StemCandidates(lexicon, memory, candidates, shortlist, likelihood)
        unclassed = np.array([not book.class_number for book in candidates.texts.books])
        useful = (unclassed & np.array([bool(lesson.classes) for lesson in lessons]))[stems.book]
        batch = stems.features(), _stem_targets(lexicon, stems, lessons), _importance(lessons)[stems.book]
        rows.append([column[useful] for column in batch])
    return term_ranker, shortlist_ranker, _network(rows, (32,), 6)


def _network(batches: Iterable[Sequence[Array]], layers: tuple[int, ...], passes: int) -> Network:
    inputs, targets, importance = (np.concatenate(column) for column in zip(*batches, strict=True))
    return Network.fit(inputs, targets, importance, layers, passes)


def _term_targets(lexicon: Lexicon, candidates: Candidates, lessons: list[Lesson]) -> Array:
    wanted = (
        [lesson.terms for lesson in lessons],
        [lesson.mains for lesson in lessons],
        [frozenset(string[0] for string in lesson.strings) for lesson in lessons],
    )
    return np.array([candidates.take(from_sets(sets, len(lexicon))) for sets in wanted], np.int8).T


def _stem_targets(lexicon: Lexicon, stems: StemCandidates, lessons: list[Lesson]) -> Array:
    pairs = zip(stems.book.tolist(), (lexicon.stems.names[stem] for stem in stems.stem), strict=True)
    rows = [[any(number[:n] == name[:n] for number in lessons[book].classes) for n in (1, 3)] for book, name in pairs]
    return np.array(rows, np.int8)


def _importance(lessons: list[Lesson]) -> Array:
    return np.array([_EXAMPLE_IMPORTANCE if lesson.is_example else 1.0 for lesson in lessons])
