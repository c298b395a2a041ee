"""Gathering what a reader finds in a file into sound content."""

import re
from collections import Counter
from collections.abc import Sequence

from marcsubj.core.i18n import _
from marcsubj.core.progress import Progress
from marcsubj.core.text import label_key
from marcsubj.marc.source import Source
from marcsubj.thesaurus.content import NAME_KINDS, ClassEntry, Content, Terms, union
from marcsubj.thesaurus.draft import LONGEST_TERM, OTHER_CLASSES, Draft, cleaned, cleaned_term, sorted_numbers

COMBINATION_JOINER = " + "
STRING_JOINER = "--"

_UNDECODED = re.compile("[\ufffd\ud800-\udfff]")
# Punctuation alone, such as a rule under a header, is no term. Rare names use private-use characters.
_WRITING = re.compile(r"[^\W_]|[\ue000-\uf8ff]")
_PLUS = re.compile(r"(?<=[^+＋])[+＋](?=[^+＋])")
_STRING_MARK = re.compile(r"[\s-]*(?:--|－－|\\|＼)[\s-]*")
_DASH = re.compile(r"\s*[-—－–]+\s*")
_HAN_TERM = re.compile(r"[\u3400-\u9fff]{2}")


class Collector:
    def __init__(self, source: Source, progress: Progress) -> None:
        self.source = source
        self.skipped = 0
        self.repeats = 0
        # Things that are said once, at the end, with how often they were met.
        self.oddities: Counter[str] = Counter()
        self._progress = progress
        self._drafts: dict[tuple[object, ...], Draft] = {}
        self._references: dict[str, list[str]] = {}
        self._content = Content()
        self._met = 0

    def skip(self, cause: str, place: str) -> None:
        self.skipped += 1
        self.source.warn(_("skipped: {cause}", cause=cause), place)

    def concept(self, draft: Draft, place: str) -> None:
        draft.label = cleaned_term(draft.label)
        self._check_decoded(
            [*draft.facts.values(), *(text for texts in draft.values.values() for text in texts)], place
        )
        if not self._usable([draft.label], place):
            return
        name_kind = draft.kind if draft.kind in NAME_KINDS else None
        identity = (draft.label, name_kind, draft.facts.get("dates"), draft.facts.get("qualifier"))
        if (earlier := self._drafts.setdefault(identity, draft)) is not draft:
            earlier.absorb(draft)
            self.repeats += 1

    def reference(self, entry: str, targets: Sequence[str], place: str) -> None:
        """`entry` 用 `targets`: each a preferred term, or several joined by `+`."""
        entry, *targets = map(cleaned_term, (entry, *targets))
        if self._usable([entry, *targets], place):
            self._references.setdefault(entry, []).extend(targets)

    def string(self, terms: Sequence[str], classes: list[str], place: str) -> None:
        # A term may be a string itself, and would be read back from an export as one.
        parts = tuple(map(cleaned_term, _STRING_MARK.split(cleaned(STRING_JOINER.join(terms)))))
        if self._usable(parts, place):
            self._add_string(parts, classes)

    def class_entry(self, number: str, caption: str, broader: str, place: str) -> None:
        numbers, _others = sorted_numbers([number])
        if len(numbers) != 1:
            self.skip(_("{number} is not a CLC number", number=number[:40]), place)
        elif self._usable([caption := cleaned(caption)], place):
            parent = "".join(sorted_numbers([broader])[0][:1])
            if (earlier := self._content.classes.get(numbers[0])) is None:
                self._content.classes[numbers[0]] = ClassEntry(numbers[0], caption, parent)
            elif earlier.caption != caption:
                self.oddities[_("classes given again with another caption; the first is kept")] += 1

    def finish(self, name: str) -> Content:
        content = self._content
        by_key = {label_key(draft.label): draft for draft in reversed(self._drafts.values())}
        for entry, targets in self._references.items():
            self._follow(entry, targets, by_key)
        drafts = []
        for draft in self._drafts.values():
            if terms := _string_in(draft, by_key):
                self._add_string(terms, draft.values.get("classes", []))
                synonyms = filter(_WRITING.search, draft.values.get("entry_terms", ()))
                content.combinations |= dict.fromkeys(synonyms, terms)
            else:
                drafts.append(draft)
        combined = set(map(label_key, content.combinations))
        for draft in drafts:
            # A 组代 entry is listed under each of its terms, but is a synonym of none.
            if combined and (entries := draft.values.get("entry_terms")):
                entries[:] = [entry for entry in entries if label_key(entry) not in combined]
            content.concepts.append(concept := draft.concept(name))
            if draft.kind is None:
                content.kindless.add(draft.label)
            if OTHER_CLASSES in concept.facts and OTHER_CLASSES not in draft.facts:
                self.oddities[_("terms with a class number that is not CLC, which is kept aside")] += 1
        return content

    def _follow(self, entry: str, targets: list[str], by_key: dict[str, Draft]) -> None:
        ways = dict.fromkeys((text,) if label_key(text) in by_key else _combined_terms(text) for text in targets)
        if combination := next((terms for terms in ways if len(terms) > 1), None):
            self._content.combinations[entry] = combination
            if len(ways) > 1:
                self.oddities[_("entries that lead to a combination and elsewhere; the first combination is kept")] += 1
            return
        for target in targets:
            if label_key(target) not in by_key:
                if target in self._references:
                    self.skip(_("it leads to {term}, which is itself an entry term", term=target), entry)
                    continue
                by_key[label_key(target)] = self._drafts[(target,)] = Draft(target)
            by_key[label_key(target)].add("entry_terms", entry)

    def _add_string(self, terms: Terms, classes: list[str]) -> None:
        self._content.strings[terms] = union(self._content.strings.get(terms, ()), sorted_numbers(classes)[0])

    def _usable(self, terms: Sequence[str], place: str) -> bool:
        if self._met % 500 == 0:
            self._progress(_("Reading the vocabulary"), self.source.position, self.source.size)
        self._met += 1
        self._check_decoded(terms, place)
        if not all(map(_WRITING.search, terms)):
            self.skip(_("a term is missing"), place)
        elif max(map(len, terms)) > LONGEST_TERM:
            self.skip(_("a term is longer than {limit} characters", limit=LONGEST_TERM), place)
        else:
            return True
        return False

    def _check_decoded(self, texts: Sequence[str], place: str) -> None:
        if _UNDECODED.search("".join(texts)):
            raise self.source.error(
                _("holds damaged characters; if the encoding is wrong, name it with --encoding"), place
            )


def _combined_terms(target: str) -> Terms:
    """The terms of `A + B`, `A+B` or `A--B`. The plus signs of C++ and 互联网+ join nothing."""
    parts = target.split(COMBINATION_JOINER) if COMBINATION_JOINER in target else _PLUS.split(target)
    return tuple(filter(None, map(cleaned_term, parts if len(parts) > 1 else _STRING_MARK.split(target))))


def _string_in(draft: Draft, by_key: dict[str, Draft]) -> Terms:
    """The terms of a pre-coordinated string that came as one term. A single dash is also found within terms."""
    if draft.kind:
        return ()
    if len(parts := _STRING_MARK.split(draft.label)) > 1 and all(map(_WRITING.search, parts)):
        return tuple(map(cleaned_term, parts))
    if len(parts := _DASH.split(draft.label)) == 1 or draft.values.keys() - {"classes", "pinyin", "identifier"}:
        return ()
    wide_dashes = "-" not in draft.label
    is_string = all(label_key(part) in by_key or (wide_dashes and _HAN_TERM.match(part)) for part in parts)
    return tuple(map(cleaned_term, parts)) if is_string else ()


def string_terms(text: str) -> list[str]:
    """The terms of what is known to be a pre-coordinated string."""
    return (_STRING_MARK if _STRING_MARK.search(text) else _DASH).split(text)
