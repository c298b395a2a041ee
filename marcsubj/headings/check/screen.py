"""Telling at a glance which rules a field can skip. Most fields are sound, and files are large."""

import re
from functools import lru_cache
from typing import NamedTuple

from marcsubj.headings.check.evidence import pieces_of
from marcsubj.headings.check.numbers import class_letters, joint_letters
from marcsubj.headings.check.recode import MAY_BE_STRING
from marcsubj.headings.check.words import TOPICAL_KINDS, UNKNOWN, Words
from marcsubj.headings.combine import MAIN, code_of
from marcsubj.headings.heading import PERIOD, SUBDIVISION_CODES, TOPICAL
from marcsubj.headings.typed import MAX_TERMS
from marcsubj.marc.record import DELIMITER, Field

# The delimiter counts as white space.
_WELL_FORMED = re.compile(r"0 \x1fa\S+(?:\x1f[xyzj]\S+)*")
_IN_ORDER = re.compile(r"0 \x1fa\S+" + "".join(rf"(?:\x1f{code}\S+)*" for code in SUBDIVISION_CODES))


class _Part(NamedTuple):
    """A subfield against which no rule has anything."""

    pieces: tuple[str, ...]
    class_letters: str | None


class Screen:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._sound_part = lru_cache(100_000)(self._part_if_sound)

    def is_well_formed(self, field: Field) -> bool:
        """A 606 of terms alone, against which no rule on structure has anything."""
        return field.tag == "606" and bool(_WELL_FORMED.fullmatch(field.text))

    def sound(self, field: Field) -> tuple[tuple[str, ...], str | None] | None:
        """The chain and class letters of a 606 whose terms are known, preferred, different and in their places."""
        tag, text = field
        if tag != "606" or not _IN_ORDER.fullmatch(text):
            return None
        subfields = text.split(DELIMITER)[1:]
        if not len(set(subfields)) == len(subfields) <= MAX_TERMS:
            return None
        chain: tuple[str, ...] = ()
        letters = []
        for part in map(self._sound_part, subfields):
            if part is None:
                return None
            chain += part.pieces
            letters.append(part.class_letters)
        return chain, joint_letters(letters)

    def _part_if_sound(self, subfield: str) -> _Part | None:
        code, term = subfield[0], subfield[1:]
        if MAY_BE_STRING.search(term) or (word := self._words.word(term)).is_entry:
            return None
        if word.kind is None:
            is_sound = code != PERIOD and not (word == UNKNOWN and code in (MAIN, TOPICAL))
        else:
            is_sound = word.kind in TOPICAL_KINDS if code == MAIN else code_of(word.kind) == code
        return _Part(pieces_of(term), class_letters(word)) if is_sound else None
