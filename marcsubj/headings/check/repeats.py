"""Fields of one record that say the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcsubj.core.findings import Finding
from marcsubj.headings.check.audit import Audit
from marcsubj.headings.check.editing import controls
from marcsubj.headings.check.faults import finding, proposing, written
from marcsubj.headings.check.leads import Context, Leads
from marcsubj.headings.heading import CLASS_TAG, FREE_TERM_TAG, TOPICAL, Heading
from marcsubj.headings.profile import Profile
from marcsubj.marc.record import Field, Record

_ROTATED = "rotated-repeat"
_MOST_ROTATIONS = 30


class Repeat(NamedTuple):
    at: int
    # A certain one is for a field whose terms all stay in another.
    finding: Finding
    # Whether the field must stay as it is, since coding it might give a heading with the wrong main term.
    is_held: bool = False


class _Member(NamedTuple):
    at: int
    field: Field
    audit: Audit
    coded: Heading
    main: str


class Repeats:
    def __init__(self, leads: Leads, profile: Profile) -> None:
        self._leads = leads
        self._profile = profile

    def find(self, record: Record, fields: Sequence[Field], audits: Sequence[Audit]) -> Iterator[Repeat]:
        groups: dict[object, list[int]] = defaultdict(list)
        for at, audit in enumerate(audits):
            if audit.field:
                groups[_group(audit.field, audit.chain)].append(at)
        if not (repeated := [group for group in groups.values() if len(group) > 1]):
            return
        context = _context(record, audits, [group[0] for group in groups.values() if len(group) == 1])
        for group in repeated:
            members = [_member(at, fields[at], audits[at]) for at in group]
            if any(member.audit.was_string for member in members):
                yield from self._rotations(members, context)
            else:
                yield from self._doubles(members)

    def _rotations(self, members: list[_Member], context: Context) -> Iterator[Repeat]:
        # A name in its own field is the object of study.
        rivals = [member for member in members if member.coded.tag != "606"] or members
        main, is_clear = self._leads.choose([rival.main for rival in rivals[:_MOST_ROTATIONS]], context)
        best = min((rival for rival in rivals if rival.main == main), key=_rank)
        others = [member for member in members if member is not best]
        mirror = next((member for member in others if _mirrors(member, best)), None)
        is_clear = is_clear or (mirror is not None and len(others) == 1)
        if best.audit.was_string and not is_clear:
            rival = next(member for member in others if member.main != main)
            yield Repeat(best.at, _rotated(best, rival), is_held=True)
        for member in others:
            if member.audit.was_string and not (is_clear and member is mirror):
                is_spare = is_clear and _is_spare(member, best)
                yield Repeat(member.at, proposing(_rotated(member, best), None, is_spare), not is_spare)
        yield from self._doubles([member for member in members if not member.audit.was_string])

    def _doubles(self, members: list[_Member]) -> Iterator[Repeat]:
        """Among fields that are coded already, another order is a double heading and no fault."""
        kept: list[_Member] = []
        for member in sorted(members, key=lambda member: member.coded.tag == "606"):
            if any(member.coded == other.coded for other in kept):
                yield Repeat(member.at, proposing(finding("duplicate", "", member.field), None, True))
                continue
            if same := next((other for other in kept if self._say_the_same(member, other)), None):
                yield Repeat(member.at, finding("same-terms", written(same.coded.to_field()), member.field))
            kept.append(member)

    def _say_the_same(self, one: _Member, other: _Member) -> bool:
        is_post_coordinated = self._profile.post_coordinated and controls(one.coded) != controls(other.coded)
        return one.audit.chain == other.audit.chain and not is_post_coordinated


def _member(at: int, field: Field, audit: Audit) -> _Member:
    return _Member(at, field, audit, Heading.from_field(audit.field or field), _main(audit))


def _context(record: Record, audits: Sequence[Audit], lone: list[int]) -> Context:
    positions: dict[str, int] = {}
    for at, audit in enumerate(audits):
        positions.setdefault(_main(audit), at)
    sisters = [field for at in lone if (field := audits[at].field) and field.tag != FREE_TERM_TAG]
    leading = {term for field in sisters for term in field.values("a")}
    following = {term for field in sisters for term in field.values(TOPICAL)}
    return Context(" ".join(record.values("200", "aei")), record.values(CLASS_TAG, "a"), positions, leading, following)


def _group(field: Field, chain: tuple[str, ...]) -> object:
    if not chain:
        return field
    # A 607 beside its 606 is the double indexing of local documents. And A's influence on B is not B's on A.
    terms = chain if "影响" in chain else tuple(sorted(chain))
    return field.tag == "607", terms


def _main(audit: Audit) -> str:
    return "".join(audit.field.values("a")) if audit.field else ""


def _rank(member: _Member) -> tuple[bool, bool]:
    """Of those with one main term, the best is coded already, or else was written with that term in front."""
    return member.audit.was_string, not _was_in_front(member)


def _was_in_front(member: _Member) -> bool:
    return "".join(member.field.values("a")).startswith(member.main)


def _rotated(member: _Member, other: _Member) -> Finding:
    return finding(_ROTATED, written(other.audit.field or other.field), member.field)


def _mirrors(one: _Member, other: _Member) -> bool:
    """A 关系 B and B 关系 A: either side is as much the object as the other, so both are sound."""
    chain = other.audit.chain
    return chain[1:2] == ("关系",) and chain != one.audit.chain == (*chain[2::-1], *chain[3:])


def _is_spare(string: _Member, kept: _Member) -> bool:
    """Whether it is only a rotation, and nothing goes with it."""
    is_rotation = string.main != kept.main or string.audit.chain == kept.audit.chain or not _was_in_front(string)
    is_settled = all(found.certain or not found.code.endswith("-string") for found in kept.audit.findings)
    has_no_more = string.coded.tag in ("606", kept.coded.tag) and set(controls(string.coded)) <= set(
        controls(kept.coded)
    )
    return is_rotation and is_settled and has_no_more
