"""The fitted model: from a batch of books to the likelihood of each term and class."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from marcsubj.suggest.arrays import Array
from marcsubj.suggest.book import Book
from marcsubj.suggest.candidates import Candidates
from marcsubj.suggest.lexicon import Lexicon
from marcsubj.suggest.memory import Memory
from marcsubj.suggest.network import Network
from marcsubj.suggest.rules.phrases import PhraseReader
from marcsubj.suggest.shortlist import Shortlist
from marcsubj.suggest.stems import StemCandidates
from marcsubj.suggest.terms import Lesson
from marcsubj.suggest.texts import Texts


class Ranking(NamedTuple):
    candidates: Candidates
    shortlist: Shortlist
    # Books by shortlisted terms by the columns named in `shortlist`.
    likelihood: Array
    stems: StemCandidates
    # Columns: the first character is right; all of the stem is.
    stem_likelihood: Array


@dataclass
class Model:
    lexicon: Lexicon
    reader: PhraseReader
    memory: Memory
    lessons: list[Lesson]
    term_ranker: Network
    shortlist_ranker: Network
    stem_ranker: Network

    def rank(self, books: Sequence[Book]) -> Ranking:
        lexicon, memory = self.lexicon, self.memory
        candidates = Candidates(lexicon, memory, Texts(lexicon, books), self.reader)
        inputs = candidates.features()
        shortlist = Shortlist(lexicon, memory, candidates, inputs, self.term_ranker(inputs))
        likelihood = self.shortlist_ranker(shortlist.features()).reshape(*shortlist.term.shape, -1)
        stems = StemCandidates(lexicon, memory, candidates, shortlist, likelihood)
        return Ranking(candidates, shortlist, likelihood, stems, self.stem_ranker(stems.features()))

    def calibrated(self, score: float) -> float:
        return score
