"""All the rules on one field."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from marcsubj.core.findings import Finding
from marcsubj.headings.check import authority, numbers, structure
from marcsubj.headings.check.evidence import Evidence, chain_of
from marcsubj.headings.check.faults import Fault, finding, proposing
from marcsubj.headings.check.recode import Recoder
from marcsubj.headings.check.roles import Roles
from marcsubj.headings.check.words import Words
from marcsubj.headings.heading import FREE_TERM_TAG, Heading
from marcsubj.headings.profile import Profile
from marcsubj.headings.typed import MAX_TERMS
from marcsubj.marc.record import Field

Rule = Callable[[Heading], Iterator[Fault]]


class Audit(NamedTuple):
    findings: tuple[Finding, ...]
    # After the certain repairs; None if nothing remains.
    field: Field | None
    heading: Heading
    # Its terms in comparable pieces; empty if the field is too damaged to compare.
    chain: tuple[str, ...] = ()
    was_string: bool = False
    class_letters: frozenset[str] | None = None


class Auditor:
    def __init__(self, words: Words, profile: Profile) -> None:
        self._words = words
        self._profile = profile
        self._on_structure: Sequence[Rule] = (
            structure.lost_code,
            structure.empty_subfields,
            partial(structure.undefined_codes, profile=profile),
            structure.spacing,
            partial(structure.indicators, profile=profile),
            structure.counts,
        )
        roles = Roles(words, profile)
        self._on_terms: Sequence[Rule] = (
            partial(authority.entry_terms, words=words),
            roles.subfields,
            roles.order,
            roles.repeated_terms,
            roles.main_term,
            numbers.dates,
            partial(authority.absent_terms, words=words),
        )

    def audit(self, field: Field, evidence: Evidence) -> Audit:
        heading = Heading.from_field(field)
        if structure.is_empty(heading):
            return Audit((proposing(finding("empty-field", "", field), None, True),), None, heading)
        faults: list[Fault] = []
        if field.tag == structure.NAME_AND_TITLE_TAG:
            heading = _apply([partial(structure.indicators, profile=self._profile)], heading, faults)
        else:
            heading = _apply(self._on_structure, heading, faults)
        if not _has_terms_to_judge(heading, faults):
            return Audit(_findings(field, heading, faults), heading.to_field(), heading)
        heading = _apply([Recoder(self._words, self._profile, evidence).strings, *self._on_terms], heading, faults)
        was_string = any(fault.code == "hyphenated-string" and fault.certain for fault in faults)
        if was_string:
            # A string that is recoded gets the profile's indicator with it.
            faults = [fault for fault in faults if fault.code != "level-indicator" or heading.indicators[0] in "12"]
        letters = numbers.class_letters(heading, self._words)
        findings = _findings(field, heading, faults)
        return Audit(findings, heading.to_field(), heading, chain_of(heading), was_string, letters)


def _has_terms_to_judge(heading: Heading, faults: list[Fault]) -> bool:
    if heading.tag in (FREE_TERM_TAG, structure.NAME_AND_TITLE_TAG) or len(heading.subfields) > 2 * MAX_TERMS:
        return False
    damage = ("missing-main-term", "repeated-subfield", "undefined-subfield")
    return not any(fault.code in damage and not fault.certain for fault in faults)


def _apply(rules: Sequence[Rule], heading: Heading, faults: list[Fault]) -> Heading:
    """Each rule makes its certain repairs one by one, then reports what it cannot repair."""
    for rule in rules:
        found = list(rule(heading))
        # Entry terms of an import may lead round in a circle.
        for _repair in range(2 * MAX_TERMS if found else 0):
            fault = next((fault for fault in found if fault.certain), None)
            if fault is None or fault.repaired is None:
                break
            faults.append(fault)
            heading = fault.repaired
            found = list(rule(heading))
        faults += (fault._replace(certain=False) for fault in found)
    return heading


def _findings(field: Field, repaired: Heading, faults: list[Fault]) -> tuple[Finding, ...]:
    """A certain repair is shown as the field will stand after all of them."""
    findings = []
    for fault in faults:
        found = finding(fault.code, fault.detail, field)
        proposal = repaired if fault.certain else fault.repaired
        findings.append(proposing(found, proposal.to_field(), fault.certain) if proposal else found)
    return tuple(findings)
