"""Fields of one record that say the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from marcsubj.core.findings import Finding
from marcsubj.headings.check.audit import Audit
from marcsubj.headings.check.editing import controls
from marcsubj.headings.check.faults import finding, proposing
from marcsubj.headings.check.leads import Context, Leads
from marcsubj.headings.heading import CLASS_TAG, FREE_TERM_TAG, Heading
from marcsubj.headings.profile import Profile
from marcsubj.marc.notation import format_field
from marcsubj.marc.record import Field, Record

ROTATED = "rotated-repeat"

_MOST_ROTATIONS = 30
_Outranked = dict[str, set[str]]


class Repeats:
    def __init__(self, leads: Leads, profile: Profile) -> None:
        self._leads = leads
        self._profile = profile

    def find(self, record: Record, fields: Sequence[Field], audits: Sequence[Audit]) -> Iterator[tuple[int, Finding]]:
        """Each with the position of its field. A certain one is for a field whose terms all stay in another."""
        groups: dict[object, list[int]] = defaultdict(list)
        for at, audit in enumerate(audits):
            if audit.field:
                groups[_group(audit.field, audit.chain)].append(at)
        if not (repeated := [group for group in groups.values() if len(group) > 1]):
            return
        lone = [audits[group[0]] for group in groups.values() if len(group) == 1]
        sisters = [_main(audit) for audit in lone if audit.field and audit.field.tag != FREE_TERM_TAG]
        context = Context(record.values("200", "aei"), record.values(CLASS_TAG, "a"), sisters)
        for group in repeated:
            outranked = self._outranked({_main(audits[at]) for at in group[:_MOST_ROTATIONS]}, context)
            kept: list[Audit] = []
            for at in sorted(group, key=lambda at: _rank(fields[at], audits[at], outranked)):
                findings = [self._against(fields[at], audits[at], other, outranked) for other in kept]
                found = max(filter(None, findings), key=lambda found: found.certain, default=None)
                if found:
                    yield at, found
                if not (found and found.certain):
                    kept.append(audits[at])

    def _outranked(self, mains: set[str], context: Context) -> _Outranked:
        """For each main term, those that should lead instead."""
        return {main: {other for other in mains if self._leads.outranks(other, main, context)} for main in mains}

    def _against(self, field: Field, audit: Audit, other: Audit, outranked: _Outranked) -> Finding | None:
        heading, kept = Heading.from_field(audit.field or field), Heading.from_field(other.field or field)
        detail = format_field(kept.to_field())
        if audit.was_string and heading.tag in ("606", kept.tag):
            # Either side of a relation is as much its object as the other.
            follows = _main(other) in outranked.get(_main(audit), ()) and "关系" not in audit.chain
            found = finding(ROTATED, detail, field)
            if (follows or audit.chain == other.chain) and _loses_nothing(heading, kept, other):
                return proposing(found, None, True)
            if heading != kept:
                return found
        if heading == kept:
            return proposing(finding("duplicate", "", field), None, True)
        is_post_coordinated = self._profile.post_coordinated and controls(heading) != controls(kept)
        if audit.chain == other.chain and not is_post_coordinated:
            return finding("same-terms", detail, field)
        return finding(ROTATED, detail, field) if other.was_string and heading.tag == kept.tag else None


def _group(field: Field, chain: tuple[str, ...]) -> object:
    if not chain:
        return field
    # A 607 beside its 606 is the double indexing of local documents. And A's influence on B is not B's on A.
    terms = chain if "影响" in chain else tuple(sorted(chain))
    return field.tag == "607", terms


def _main(audit: Audit) -> str:
    return "".join(audit.field.values("a")) if audit.field else ""


def _rank(field: Field, audit: Audit, outranked: _Outranked) -> tuple[bool, int, bool, bool]:
    """The best comes first: a name field, the best main term, one coded already, one whose first term still leads."""
    main = _main(audit)
    still_leads = "".join(field.values("a")).startswith(main)
    return (audit.field or field).tag == "606", len(outranked.get(main, ())), audit.was_string, not still_leads


def _loses_nothing(heading: Heading, kept: Heading, audit_of_kept: Audit) -> bool:
    is_settled = all(found.certain or not found.code.endswith("-string") for found in audit_of_kept.findings)
    return is_settled and heading.tag == kept.tag and set(controls(heading)) <= set(controls(kept))
