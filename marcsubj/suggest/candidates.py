"""The terms worth ranking for each book, and the figures that the ranker judges them by."""

from collections.abc import Iterator

import numpy as np

from marcsubj.headings.combine import main_term
from marcsubj.suggest.arrays import (
    Array,
    Sparse,
    from_pairs,
    group_max,
    row_numbers,
    shares,
    top_columns,
    top_of_rows,
    top_product,
    unit_rows,
    with_values,
    without_faint,
)
from marcsubj.suggest.book import ABSTRACT, KEYWORDS, NOTES, RESPONSIBILITY, SERIES, SUBTITLE, TITLE
from marcsubj.suggest.lexicon import KINDS, Lexicon
from marcsubj.suggest.memory import Memory
from marcsubj.suggest.rules.reading import read_title
from marcsubj.suggest.rules.title import Title
from marcsubj.suggest.terms import CUE, ENTRY, TITLE_COUNTY, TITLE_YEARS
from marcsubj.suggest.texts import Texts
from marcsubj.suggest.title_facts import title_county, title_years
from marcsubj.thesaurus.concept import Kind

_PRESENCE_BITS = 1 << 14


class Candidates:
    """Pairs of book and term, sorted, over one batch."""

    def __init__(self, lexicon: Lexicon, memory: Memory, texts: Texts) -> None:
        self._lexicon, self._memory, self.texts = lexicon, memory, texts
        self.recall = recall = memory.recall(texts)
        closeness = recall.neighbours.data**3 * memory.weight[recall.neighbours.indices]
        # Books by lessons: each neighbour's share of the vote.
        self.votes = shares(with_values(recall.neighbours, closeness), 0.005)
        voted_mains = self.votes @ memory.mains
        title = unit_rows(
            with_values(texts.title_grams, texts.title_grams.data * lexicon.rarity[texts.title_grams.indices])
        )
        whole = unit_rows(with_values(texts.grams, texts.grams.data * lexicon.rarity[texts.grams.indices]))
        self.profiles = [
            (self.votes @ memory.stems).toarray(),
            shares(texts.subjects @ lexicon.term_stems, 0.3).toarray(),
            shares(with_values(whole, whole.data**2) @ lexicon.gram_stems, 0.05).toarray(),
        ]
        likely_stems = self._likely_stems()
        origins = (lexicon.terms.concepts[number] if number >= 0 else None for number in texts.origin)
        self.readings = [
            read_title(Title(book, lexicon.reader, origin)) for book, origin in zip(texts.books, origins, strict=True)
        ]
        self._prescribed = self._terms_of_readings()
        # Each signal is books by terms, with the number of candidates that it may put forward.
        self._signals = [
            (self._prescribed, 10),
            (texts.mentioned, 24),
            (self.votes @ memory.terms, 12),
            (voted_mains, 6),
            (recall.associated, 8),
            (top_product(title, lexicon.spellings, 30), 8),
            (top_product(without_faint(whole, 0.04), lexicon.spellings, 30), 6),
            (texts.subjects @ lexicon.broader, 3),
            (texts.subjects @ lexicon.related, 2),
            (shares(voted_mains + texts.subjects, 0.1) @ memory.company, 6),
            (likely_stems @ memory.stem_terms, 6),
        ]
        self._title_terms = self._terms_of_title()
        self._keys = self._choose()
        self.book, self.term = np.divmod(self._keys, len(lexicon))

    def features(self) -> Array:
        columns = [
            *self._of_signals(),
            *self._of_mentions(),
            *self._of_spelling(),
            *self._of_class(),
            *self._of_term(),
            *self._of_book(),
        ]
        return np.array(columns, np.float32).T

    def take(self, matrix: Sparse) -> Array:
        """A matrix of books by terms, at the candidates."""
        at, found = self._locate(row_numbers(matrix), matrix.indices)
        values = np.zeros(len(self._keys), np.float32)
        values[at[found]] = matrix.data[found]
        return values

    def in_title(self) -> Array:
        """Whether each candidate stands in the title by a name of its own."""
        found = self.texts.mentions
        named = (found.text <= SUBTITLE) & (found.way != CUE) & ~found.inside
        return self.take(from_pairs(found.book[named], found.term[named], 1, self.texts.mentioned.shape)) > 0

    def _likely_stems(self) -> Sparse:
        profile = sum(self.profiles) / 4 + np.maximum(self.recall.linear_classes[-1], 0) / 2
        given = np.array([self._lexicon.stems.number(book.class_number) for book in self.texts.books])
        profile[given > 0, given[given > 0]] += 2
        stems = top_columns(profile, 3)
        rows = np.repeat(np.arange(len(profile)), stems.shape[1])
        return shares(from_pairs(rows, stems.ravel(), profile[rows, stems.ravel()], profile.shape), 0.1)

    def _terms_of_readings(self) -> Sparse:
        """One for a term that a rule makes the main term, a quarter for a subdivision."""
        found = {
            (at, number): 1 if term is main else 0.25
            for at, reading in enumerate(self.readings)
            for string in reversed(reading.strings if reading else ())
            for main in [main_term(string)]
            for term in string
            if (number := self._lexicon.terms.number(term.concept.label))
        }
        books, terms = ([pair[side] for pair in found] for side in (0, 1))
        return from_pairs(books, terms, list(found.values()), self.texts.mentioned.shape)

    def _terms_of_title(self) -> Sparse:
        books = self.texts.books
        found = [(at, TITLE_YEARS) for at, book in enumerate(books) if title_years(book)]
        found += [(at, TITLE_COUNTY) for at, book in enumerate(books) if title_county(book)]
        return from_pairs([pair[0] for pair in found], [pair[1] for pair in found], 1, self.texts.mentioned.shape)

    def _choose(self) -> Array:
        size, origin = len(self._lexicon), self.texts.origin
        best = [top_of_rows(signal, count) for signal, count in self._signals]
        linear = self._memory.linear_terms[top_columns(self.recall.linear, 10)]
        keys = np.unique(
            np.concatenate(
                [
                    *(row_numbers(matrix) * size + matrix.indices for matrix in best),
                    (np.arange(len(linear))[:, None] * size + linear).ravel(),
                    np.flatnonzero(origin >= 0) * size + origin[origin >= 0],
                ]
            )
        )
        named = row_numbers(self._title_terms) * size + self._title_terms.indices
        return np.union1d(keys[keys % size > TITLE_COUNTY], named)

    def _locate(self, book: Array, term: Array) -> tuple[Array, Array]:
        keys = book * len(self._lexicon) + term
        at = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return at, self._keys[at] == keys

    def _behind_best(self, values: Array, among: Array | int = 1) -> Array:
        best = group_max(self.book, values * among, len(self.texts))
        return np.asarray(np.minimum(values / (best[self.book] + 0.02), 1))

    def _of_signals(self) -> Iterator[Array]:
        topics = ~self._lexicon.is_kind(self.term, Kind.ASPECT, Kind.FORM, Kind.PLACE, Kind.PERIOD)
        for signal, _count in self._signals:
            values = self.take(signal)
            yield np.sqrt(values)
            yield self._behind_best(values, topics)
        column = np.full(len(self._lexicon), -1)
        column[self._memory.linear_terms] = np.arange(len(self._memory.linear_terms))
        padded = np.pad(self.recall.linear, ((0, 0), (0, 1)))
        yield padded[self.book, column[self.term]]
        yield column[self.term] >= 0
        for level in self._memory.is_example, ~self._memory.is_example:
            near = self.recall.neighbours
            yield np.sqrt(self.take(with_values(near, near.data**3 * level[near.indices]) @ self._memory.terms))

    def _of_mentions(self) -> Iterator[Array]:
        mentions = self.texts.mentions
        at, found = self._locate(mentions.book, mentions.term)

        def best(which: Array, values: Array | int = 1) -> Array:
            which = which & found
            return group_max(at[which], np.broadcast_to(values, at.shape)[which], len(self._keys))

        text, alone, cue = mentions.text, ~mentions.inside, mentions.way == CUE
        in_title, width = text <= KEYWORDS, mentions.end - mentions.start
        length = self.texts.lengths[mentions.book, text]
        for where in text == TITLE, in_title & (text != TITLE), (text == SERIES) | (text == NOTES), text == ABSTRACT:
            yield best(where & alone & ~cue)
            yield best(where & alone & cue)
        yield best(text == RESPONSIBILITY, 1 + alone)
        yield best(in_title & mentions.inside)
        yield best(~in_title & mentions.inside)
        yield best(alone & (mentions.way == ENTRY))
        yield best(mentions.quoted)
        yield best(in_title & alone, np.log1p(width))
        yield best(~in_title & alone, np.log1p(width))
        yield best((text <= SUBTITLE) & alone, width / length)
        yield best((text == TITLE) & alone, 1 - mentions.start / length)
        yield best((text <= SUBTITLE) & alone & (mentions.end == length))
        yield best((text == ABSTRACT) & alone, 1 / (1 + mentions.start / 20))
        yield np.log1p(np.bincount(at[found & alone], minlength=len(self._keys)))
        for where, (seen, kept) in (in_title, self._memory.title_leads), (~in_title, self._memory.other_leads):
            seen, kept = seen[mentions.lead], kept[mentions.lead]
            yield best(where & alone, kept / (seen + 1))
            yield best(where & alone, (seen - kept) / (seen + 1))
            yield best(where & alone, np.log1p(seen))

    def _of_spelling(self) -> Iterator[Array]:
        """How much of the label the book spells out, in one piece or not."""
        for grams in self.texts.title_grams, self.texts.grams:
            present = np.zeros((len(self.texts), _PRESENCE_BITS), bool)
            present[row_numbers(grams), grams.indices % _PRESENCE_BITS] = True
            for table in self._lexicon.characters, self._lexicon.pairs:
                wanted = table[self.term]
                held = (present[self.book[:, None], wanted % _PRESENCE_BITS] & (wanted >= 0)).sum(axis=1)
                share = held / np.maximum((wanted >= 0).sum(axis=1), 1)
                yield share
                yield (share == 1) * np.log1p(held)

    def _of_class(self) -> Iterator[Array]:
        lexicon, stems = self._lexicon, self._lexicon.stems
        stem = np.where(lexicon.stem[self.term] > 0, lexicon.stem[self.term], self._memory.usual_stem[self.term])
        yield stem > 0
        for levels in self.recall.linear_classes, *map(stems.by_level, self.profiles):
            for scores, groups in zip(levels, stems.groups, strict=True):
                yield scores[self.book, groups[stem]] * (stem > 0)
        given = np.array([stems.number(book.class_number) for book in self.texts.books])[self.book]
        yield given > 0
        for groups in stems.groups:
            yield (given > 0) & (groups[given] == groups[stem])
        exact = np.zeros(len(stem))
        for at in np.flatnonzero((given > 0) & (given == lexicon.stem[self.term])):
            own, number = lexicon.terms.concepts[self.term[at]].classes[0], self.texts.books[self.book[at]].class_number
            exact[at] = len(own) / len(number) if number.startswith(own) else 0
        yield exact

    def _of_term(self) -> Iterator[Array]:
        lexicon, memory, term = self._lexicon, self._memory, self.term
        yield from (lexicon.kind[term] == kind for kind in range(len(KINDS)))
        yield lexicon.use[term]
        yield lexicon.is_learnt[term] | (term <= TITLE_COUNTY)
        yield np.log1p(lexicon.length[term])
        yield np.log1p(lexicon.narrower_count[term])
        yield np.log1p(memory.count[term])
        yield np.log1p(memory.library_count[term])
        yield memory.main_count[term] / (memory.count[term] + 0.5)
        yield self.take(self._title_terms)
        era = np.array([book.era for book in self.texts.books])[self.book]
        for counts in memory.era_counts:
            yield np.log1p(counts[term, era])
            yield np.log((counts[term, era] + 0.5) / (counts[term, 0] * memory.era_share[era] + 0.5))

    def _of_book(self) -> Iterator[Array]:
        texts, lexicon, near = self.texts, self._lexicon, self.recall.neighbours
        origin = texts.origin[self.book]
        yield origin == self.term
        for is_plain in True, False:
            yield np.array([bool(reading and reading.is_plain == is_plain) for reading in self.readings])[self.book]
        yield (origin >= 0) & (lexicon.kind[origin] == lexicon.kind[self.term])
        yield (origin >= 0) & lexicon.is_kind(origin, Kind.PLACE)
        yield group_max(row_numbers(near), near.data, len(texts))[self.book]
        yield np.log1p(texts.lengths[self.book, TITLE])
        yield texts.lengths[self.book, ABSTRACT] > 0
        for kinds in (Kind.TOPIC,), (Kind.PLACE,), (Kind.PERSON, Kind.TITLE, Kind.BODY):
            strength = texts.mentioned.data * lexicon.is_kind(texts.mentioned.indices, *kinds)
            yield group_max(row_numbers(texts.mentioned), strength, len(texts))[self.book]
