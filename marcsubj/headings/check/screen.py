"""Telling at a glance which rules a field can skip. Most fields are sound, and files are large."""

import re
from functools import lru_cache

from marcsubj.headings.check.words import TOPICAL_KINDS, Words
from marcsubj.headings.combine import MAIN, code_of
from marcsubj.headings.heading import PERIOD, SUBDIVISION_CODES
from marcsubj.marc.record import DELIMITER, Field

# The delimiter counts as white space.
_WELL_FORMED = re.compile(r"0 \x1fa\S+(?:\x1f[xyzj]\S+)*")
_IN_ORDER = re.compile(r"0 \x1fa[^\x1f]+" + "".join(rf"(?:\x1f{code}[^\x1f]+)*" for code in SUBDIVISION_CODES))


class Screen:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._is_at_home = lru_cache(50_000)(self._subfield_is_at_home)

    def is_well_formed(self, field: Field) -> bool:
        """A 606 of terms alone, against which no rule on structure has anything."""
        return field.tag == "606" and bool(_WELL_FORMED.fullmatch(field.text))

    def is_well_coded(self, field: Field) -> bool:
        """A 606 in citation order whose terms are all different, none an entry term or in another kind's subfield."""
        if field.tag != "606" or not _IN_ORDER.fullmatch(field.text):
            return False
        parts = field.text.split(DELIMITER)[1:]
        return len(set(parts)) == len(parts) and all(map(self._is_at_home, parts))

    def _subfield_is_at_home(self, part: str) -> bool:
        code, word = part[0], self._words.word(part[1:])
        if word.is_entry or word.kind is None:
            return not word.is_entry and code != PERIOD
        return word.kind in TOPICAL_KINDS if code == MAIN else code_of(word.kind) == code
