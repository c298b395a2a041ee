"""What a reviewer sends back: fields, terms or class numbers, a line each."""

from flask import abort

from marcsubj.core.errors import InputError
from marcsubj.core.i18n import _
from marcsubj.crosswalk.subjects import add_subjects, subject_fields
from marcsubj.headings.build import Builder
from marcsubj.marc.notation import format_field, looks_like_field, parse_field
from marcsubj.marc.record import CNMARC_LEADER, MARC21_LEADER, Field, Record
from marcsubj.server.inputs import json_body, list_in
from marcsubj.server.jobs.items import Item
from marcsubj.server.review_data import choices_of
from marcsubj.server.services import services
from marcsubj.suggest.proposal import ClassProposal
from marcsubj.thesaurus.classes import class_number

_MOST_LINES = 200
_LONGEST_TYPED = 1000


def lines_sent(item: Item) -> list[str]:
    """The request's lines as fields. What the record had or was offered passes as it is, even if it is damaged."""
    body = json_body()
    if "lines" not in body:
        raise InputError(_("{name} is missing or empty.", name="lines"))
    known = {*item.held, *(choice["after"] for choice in choices_of(item))}
    lines: list[str] = []
    for line in filter(str.strip, list_in(body, "lines", str, _MOST_LINES + len(item.held))):
        lines += [line] if line in known else [format_field(_fitting(field, item)) for field in _typed(line.strip())]
    return lines


def _typed(line: str) -> list[Field]:
    if len(line) > _LONGEST_TYPED:
        abort(413, _("{name} is too long: the limit is {limit}.", name=line[:20], limit=_LONGEST_TYPED))
    if looks_like_field(line):
        return [parse_field(line)]
    vocabulary, profile = services().vocabulary, services().profile
    if (number := class_number(line)) and len(number) > 1 and not vocabulary.lookup(line):
        return [ClassProposal(number, 1, ()).to_field(profile.class_edition)]
    built = Builder(vocabulary, profile).build([line])
    if built.unknown:
        raise InputError(_("{term} is not in the vocabulary. To use it, type the whole field.", term=built.unknown[0]))
    return [heading.to_field() for heading in built.headings]


def _fitting(field: Field, item: Item) -> Field:
    is_subject = subject_fields(Record(CNMARC_LEADER, (Field("200", ""), field)))
    is_sound = len(field.indicators) == 2 and all(code.isalnum() and code.isascii() for code, _value in field.subfields)
    is_plain = all(character >= " " for _code, value in field.subfields for character in value)
    if not (is_subject and is_sound and is_plain and any(map(str.strip, field.values("a")))):
        raise InputError(_("{field} is not a subject field with a subfield a", field=format_field(field)))
    if item.is_marc21:
        if not item.entries:
            raise InputError(_("MARC 21 record; its subjects are not checked"))
        # Refuses now what the download would have to refuse.
        add_subjects(Record(MARC21_LEADER, ()), [field])
    return field
