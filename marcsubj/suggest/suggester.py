"""Whole headings and class numbers for books."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from marcsubj.headings.combine import Term, combine, main_term
from marcsubj.headings.heading import FREE_TERM_TAG, Heading
from marcsubj.headings.profile import Profile
from marcsubj.headings.rules import field_rules
from marcsubj.suggest import classify
from marcsubj.suggest.book import Book
from marcsubj.suggest.compose import Composer, Ranked
from marcsubj.suggest.explain import Explainer
from marcsubj.suggest.model import CLASS_DOUBT, HEADING_DOUBT, Model
from marcsubj.suggest.proposal import ClassProposal, Evidence, Ground, Proposal, Suggestion
from marcsubj.suggest.rules.literature import declared_genre, is_genre
from marcsubj.suggest.rules.title import Reading
from marcsubj.suggest.shortlist import IS_MAIN
from marcsubj.thesaurus.concept import Concept, Kind

BATCH = 250

# Below this the ranker is guessing from nothing.
_LEAST_MAIN = 0.02
_HAN = re.compile("[\u3400-\u9fff]")
_FREE_TERM_SCORE = 0.05
_FREE_TERM = re.compile(r"(?:简明|实用|新编)?(\w{2,10}?)(?:的?研究|概论|导论|入门|教程|基础|手册)?")


@dataclass(frozen=True)
class Suggester:
    """Safe to share between threads."""

    model: Model
    composer: Composer

    def suggest(
        self, books: Sequence[Book], profile: Profile, alternatives: int = 0, unseen_from: float | None = None
    ) -> list[Suggestion]:
        """`unseen_from` saves time: it leaves out the evidence, and the books that score below it."""
        parts = (books[at : at + BATCH] for at in range(0, len(books), BATCH))
        return [found for part in parts for found in _Batch(self, part, profile, alternatives, unseen_from)]


class _Batch:
    def __init__(
        self,
        suggester: Suggester,
        books: Sequence[Book],
        profile: Profile,
        alternatives: int,
        unseen_from: float | None,
    ) -> None:
        self._model, self._composer = suggester.model, suggester.composer
        self._books, self._profile, self._alternatives = books, profile, alternatives
        self._unseen_from = unseen_from
        self._ranking = self._model.rank(books)
        self._explainer = Explainer(self._model, self._ranking)

    def __iter__(self) -> Iterator[Suggestion]:
        shortlist = self._ranking.shortlist
        columns = shortlist.term.tolist(), shortlist.filled.tolist(), self._ranking.likelihood.tolist()
        best = self._ranking.likelihood[:, :, IS_MAIN].max(axis=1).tolist()
        for at, (book, *row) in enumerate(zip(self._books, *columns, strict=True)):
            if self._is_too_unsure(at, best[at]):
                yield Suggestion(is_withheld=True)
                continue
            listed = (
                Ranked(number, self._composer.concept(number, book), *chances)
                for number, filled, chances in zip(*row, strict=True)
                if filled
            )
            ranked = sorted(listed, key=lambda term: -term.is_term)
            yield self._suggestion(at, ranked) if self._says_something(at) else _free_term(book)

    def _is_too_unsure(self, at: int, best: float) -> bool:
        if not self._unseen_from or self._ranking.candidates.readings[at] or declared_genre(self._books[at]):
            return False
        return best >= _LEAST_MAIN and self._model.calibrated(best, HEADING_DOUBT) < self._unseen_from

    def _says_something(self, at: int) -> bool:
        """With neither Chinese text nor a known word, any proposal would be the commonest heading and no more."""
        book, mentioned = self._books[at], self._ranking.candidates.texts.mentioned.indptr
        return bool(_HAN.search(book.full_title + book.abstract + book.keywords)) or mentioned[at + 1] > mentioned[at]

    def _suggestion(self, at: int, ranked: list[Ranked]) -> Suggestion:
        book, number = self._books[at], self._ranking.candidates.texts.origin[at]
        origin = self._model.lexicon.terms.concepts[number] if number >= 0 else None
        if origin and origin.kind is Kind.PLACE and book.is_bare_title and not book.year:
            # Nothing in hand tells when a foreign work was written.
            ranked = [term for term in ranked if term.concept.kind is not Kind.PERIOD]
        mains = [main for main in self._composer.mains(ranked, book) if main.is_main >= _LEAST_MAIN]
        reading = self._ranking.candidates.readings[at]
        # A library's own practice may depart from the rule book; a title alone gives no ground to.
        is_firm = book.is_bare_title and not (book.year and self._model.memory.library_size)
        if reading and is_firm:
            strings = reading.strings
        elif reading and not reading.is_plain and not self._is_overruled(reading, mains):
            strings = [self._composer.extended(string, ranked) for string in reading.strings]
        elif mains:
            strings, reading = self._composer.strings(mains[0], ranked, origin), None
        else:
            return _free_term(book)
        proposals = (self._proposal(at, string, [*mains[:1], *ranked], reading) for string in strings)
        headings = tuple({proposal.heading: proposal for proposal in proposals}.values())
        alternatives = self._other_readings(at, strings, ranked, mains, origin) if self._alternatives else ()
        classes = self._classes(at, self._main_first(strings[0], headings[0].heading), ranked)
        return Suggestion(headings, alternatives, classes)

    def _other_readings(
        self, at: int, chosen: list[list[Term]], ranked: list[Ranked], mains: list[Ranked], origin: Concept | None
    ) -> tuple[Proposal, ...]:
        """Headings for the next best main terms, made as if the chosen ones were wrong."""
        taken = {main_term(string).concept.label for string in chosen}
        rest = [term for term in ranked if term.concept.label not in taken]
        rivals = sorted((main for main in mains if main.concept.label not in taken), key=lambda main: -main.is_main)
        strings = (self._composer.strings(main, rest, origin)[0] for main in rivals[: self._alternatives])
        return tuple(self._proposal(at, string, ranked, None) for string in strings)

    def _is_overruled(self, reading: Reading, mains: list[Ranked]) -> bool:
        """With more than a title to go on, a ranker that is sure of another main term beats the rule."""
        labels = {term.concept.label for string in reading.strings for term in string}
        return bool(mains) and mains[0].concept.label not in labels and mains[0].is_main > reading.trust

    def _proposal(self, at: int, string: list[Term], ranked: list[Ranked], reading: Reading | None) -> Proposal:
        heading = combine(string, self._profile)
        concepts = self._main_first(string, heading)
        score = next((term.is_main for term in ranked if term.concept.label == concepts[0].label), 0.0)
        evidence = [self._explainer.evidence(at, concept) for concept in concepts if self._unseen_from is None]
        if reading:
            score = max(score, (score + reading.trust) / 2 if concepts[0].source else reading.trust)
            rule = Evidence(Ground.RULE, concepts[0].label, reading.rule, reading.clause)
            evidence = [rule, *(item for item in evidence if item.ground is not Ground.USUAL)]
        return Proposal(heading, self._model.calibrated(score, HEADING_DOUBT), tuple(evidence))

    @staticmethod
    def _main_first(string: list[Term], heading: Heading) -> list[Concept]:
        order = [value for _code, value in heading.subdivisions]
        return sorted((term.concept for term in string), key=lambda c: order.index(c.label) if c.label in order else -1)

    def _classes(self, at: int, concepts: list[Concept], ranked: list[Ranked]) -> tuple[ClassProposal, ...]:
        stems, lessons = self._ranking.stems, self._model.lessons
        rows = slice(at * stems.width, (at + 1) * stems.width)
        chances = zip(self._ranking.stem_likelihood[rows].tolist(), stems.stem[rows].tolist(), strict=True)
        choices = sorted(((letter + whole, whole, stem) for (letter, whole), stem in chances), reverse=True)
        if is_genre(concepts[0]):
            names = self._model.lexicon.stems.names
            # Literature is classed as such, unless it is a reader for learning a language.
            choices.sort(key=lambda choice: not names[choice[2]].startswith((concepts[0].classes[0][0], "H")))
        votes = [(number, 1.0) for number in concepts[0].classes]
        votes += [(number, term.is_term / 2) for term in ranked[:6] for number in term.concept.classes]
        similar = self._explainer.similar(at)[:8]
        votes += [(number, similarity) for lesson, similarity in similar for number in lessons[lesson].classes[:1]]
        proposals: dict[str, ClassProposal] = {}
        for _merit, chance, stem_number in choices[: 1 + min(self._alternatives, 2)]:
            if stem := self._model.lexicon.stems.names[stem_number]:
                number = classify.finish(classify.refine(stem, votes), concepts)
                source = next((c for c in concepts if any(n.startswith(stem) for n in c.classes)), None)
                evidence = Evidence(Ground.CLASSED, number, source.label) if source else Evidence(Ground.USUAL, number)
                proposals.setdefault(
                    number, ClassProposal(number, self._model.calibrated(chance, CLASS_DOUBT), (evidence,))
                )
        return tuple(proposals.values())


def _free_term(book: Book) -> Suggestion:
    if not (match := _FREE_TERM.fullmatch(book.title)):
        return Suggestion()
    heading = Heading(FREE_TERM_TAG, field_rules()[FREE_TERM_TAG].usual_indicators, (("a", match[1]),))
    evidence = Evidence(Ground.FREE, match[1], match[1], "3.2.6", "title", *match.span(1))
    return Suggestion(alternatives=(Proposal(heading, _FREE_TERM_SCORE, (evidence,)),))
