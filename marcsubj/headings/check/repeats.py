"""Fields of one record that say the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from marcsubj.core.findings import Finding
from marcsubj.headings.check.audit import Audit
from marcsubj.headings.check.editing import controls
from marcsubj.headings.check.faults import finding, proposing
from marcsubj.headings.heading import Heading
from marcsubj.headings.profile import Profile
from marcsubj.marc.notation import format_field
from marcsubj.marc.record import Field


def repeats(fields: Sequence[Field], audits: Sequence[Audit], profile: Profile) -> Iterator[tuple[int, Finding]]:
    """Each with the position of its field. A certain one is for a field whose terms all stay in another."""
    groups: dict[object, list[int]] = defaultdict(list)
    for at, audit in enumerate(audits):
        if audit.field:
            groups[_group(audit.field, audit.chain)].append(at)
    for group in groups.values():
        if len(group) == 1:
            continue
        kept: list[Audit] = []
        for at in sorted(group, key=lambda at: _rank(fields[at], audits[at])):
            found = next(filter(None, (_against(fields[at], audits[at], other, profile) for other in kept)), None)
            if found:
                yield at, found
            if not (found and found.certain):
                kept.append(audits[at])


def _group(field: Field, chain: tuple[str, ...]) -> object:
    if not chain:
        return field
    # A 607 beside its 606 is the double indexing of local documents. And A's influence on B is not B's on A.
    terms = chain if "影响" in chain else tuple(sorted(chain))
    return field.tag == "607", terms


def _rank(field: Field, audit: Audit) -> tuple[bool, bool, bool]:
    """The best comes first: a name field, one that was coded already, one whose first term still leads."""
    repaired = audit.field or field
    still_leads = "".join(field.values("a")).startswith("".join(repaired.values("a")))
    return repaired.tag == "606", audit.was_string, not still_leads


def _against(field: Field, audit: Audit, other: Audit, profile: Profile) -> Finding | None:
    heading, kept = Heading.from_field(audit.field or field), Heading.from_field(other.field or field)
    detail = format_field(kept.to_field())
    is_settled = all(found.certain or not found.code.endswith("-string") for found in other.findings)
    loses_nothing = is_settled and set(controls(heading)) <= set(controls(kept))
    if audit.was_string and loses_nothing and heading.tag in ("606", kept.tag):
        return proposing(finding("rotated-repeat", detail, field), None, True)
    if heading == kept:
        return proposing(finding("duplicate", "", field), None, True)
    is_post_coordinated = profile.post_coordinated and controls(heading) != controls(kept)
    if audit.chain == other.chain and not is_post_coordinated:
        return finding("same-terms", detail, field)
    return None
