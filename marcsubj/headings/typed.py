"""What a cataloguer types or pastes, as terms with any roles given."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum

from marcsubj.core.errors import InputError
from marcsubj.core.i18n import _
from marcsubj.core.text import without_invisible
from marcsubj.headings.cip import read_cip
from marcsubj.headings.heading import FORM, FREE_TERM_TAG, PERIOD, PLACE, TOPICAL, Heading
from marcsubj.headings.periods import as_period
from marcsubj.headings.rules import field_rules
from marcsubj.headings.strings import SEPARATOR, split_string
from marcsubj.marc.notation import looks_like_field, parse_field

MAX_TERMS = 30
MAX_TERM_LENGTH = 200


class Role(str, Enum):
    MAIN = "main"
    TOPICAL = "topical"
    PLACE = "place"
    PERIOD = "period"
    FORM = "form"
    PERSON = "person"
    BODY = "body"
    MEETING = "meeting"
    TITLE = "title"
    ADDED = "added"
    FREE = "free"


SUBDIVISION_ROLES = {TOPICAL: Role.TOPICAL, PLACE: Role.PLACE, PERIOD: Role.PERIOD, FORM: Role.FORM}

_CHINESE_ROLES = ("主体", "论题", "地区", "时代", "形式", "个人", "团体", "会议", "题名", "增词", "自由词")
_ROLE_NAMES = (
    {role.value: role for role in Role}
    | dict(zip(_CHINESE_ROLES, Role, strict=True))
    | SUBDIVISION_ROLES
    | {"a": Role.MAIN}
)
_MARKED = re.compile(rf"({'|'.join(_ROLE_NAMES)})\s*[:：]\s*(.*)", re.IGNORECASE | re.DOTALL)
_FULL_STOP = re.compile(r"(?<=[\u3400-\u9fff\d])[.。]\s*$")


@dataclass(frozen=True)
class TypedTerm:
    text: str
    role: Role | None = None


@dataclass
class Request:
    """The makings of one heading."""

    terms: list[TypedTerm] = field(default_factory=list)
    # The field that was pasted, whose tag, indicators and name subfields are kept.
    coded: Heading | None = None


def read_typed(words: Sequence[str], is_term: Callable[[str], bool]) -> tuple[list[Request], list[str]]:
    """The headings asked for, and the class numbers of a CIP line.

    Loose words make one heading. Pasted fields, a list of strings and the strings of a CIP line make one each.
    """
    words = [without_invisible(word) for word in words]
    whole = " ".join(words).strip()
    if cip := read_cip(whole):
        return [Request(_split(string, is_term)) for string in cip.strings], cip.classes
    if whole and looks_like_field(whole.splitlines()[0]):
        return _pasted_fields(words, is_term), []
    strings = [string for string in re.split(r"[\r\n;；]", whole) if string.strip()]
    if len(strings) > 1 and all(SEPARATOR in string for string in strings):
        return [Request(_split(string, is_term)) for string in strings], []
    return [Request([term for word in words for term in _read_word(word.strip(), is_term)])], []


def check_size(terms: Sequence[TypedTerm]) -> None:
    if not terms:
        raise InputError(_("no terms were given"))
    if len(terms) > MAX_TERMS or any(len(term.text) > MAX_TERM_LENGTH for term in terms):
        message = _("a heading takes at most {terms} terms of {length} characters each")
        raise InputError(message.format(terms=MAX_TERMS, length=MAX_TERM_LENGTH))
    for term in terms:
        if not term.text.strip() or re.search("[\x00-\x1f\ud800-\udfff]", term.text):
            raise InputError(_("the term {term} is empty or holds a control character", term=repr(term.text)))


def _read_word(word: str, is_term: Callable[[str], bool]) -> list[TypedTerm]:
    if marked := _MARKED.fullmatch(word):
        return [TypedTerm(marked[2], _ROLE_NAMES[marked[1].lower()])]
    if len(word) > MAX_TERMS * MAX_TERM_LENGTH or is_term(word):
        return [TypedTerm(word)]
    # A quoted list, or one typed with the input method's wide spaces.
    parts = re.split(r"(?<=[\u3400-\u9fff\d])\s+(?=[\u3400-\u9fff\d])(?![^(（]*[)）])", word)
    if len(parts) > 1:
        return [term for part in parts for term in _read_word(part, is_term)]
    # A term may have such signs of its own: 留学生，赴日 and 互联网+.
    listed = [part.strip() for part in re.split(r"[,，、;；/]|\+(?=\s*\w)", word) if part.strip()]
    if listed and all(is_term(part) or as_period(part) for part in listed):
        return list(map(TypedTerm, listed))
    return _split(word, is_term)


def _split(string: str, is_term: Callable[[str], bool]) -> list[TypedTerm]:
    return [TypedTerm(text) for text in split_string(_FULL_STOP.sub("", string), is_term)]


def _pasted_fields(words: Sequence[str], is_term: Callable[[str], bool]) -> list[Request]:
    # The shell may have cut `606 0# $a…` at its spaces.
    separate = all(looks_like_field(word) for word in words)
    lines = ("\n" if separate else " ").join(words).splitlines()
    return [_from_field(Heading.from_field(parse_field(line)), is_term) for line in lines if line.strip()]


def _from_field(heading: Heading, is_term: Callable[[str], bool]) -> Request:
    if heading.tag not in field_rules():
        raise InputError(_("{tag} is not a subject field", tag=heading.tag))
    rule = field_rules()[heading.tag]
    for code, value in heading.subfields:
        is_control = code.isdigit() or (code.isupper() and not re.search("[\u3400-\u9fff]", value))
        if not is_control and code not in rule.once + rule.repeatable + rule.other_codes:
            raise InputError(_("field {tag} has no subfield {code}", tag=heading.tag, code=code))
    if heading.tag == FREE_TERM_TAG:
        return Request(
            [TypedTerm(value.strip(), Role.FREE) for code, value in heading.subfields if code == "a"], heading
        )
    if [code for code, _value in heading.subfields].count("a") != 1:
        raise InputError(_("field {tag} needs exactly one subfield a", tag=heading.tag))
    main, *more = (split_string(heading.main, is_term) or [""]) if heading.tag in ("606", "607") else [heading.main]
    terms = [TypedTerm(main, Role.MAIN), *map(TypedTerm, more)]
    terms += [TypedTerm(value.strip(), SUBDIVISION_ROLES[code]) for code, value in heading.subdivisions]
    return Request(terms, heading)
