"""The people, bodies and meetings responsible for a work, and their roles."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache

from marcsubj.core.data import read_table
from marcsubj.crosswalk.punctuation import bare, has_han, one_line, without_separator
from marcsubj.crosswalk.statement import Described, Rule, Statement
from marcsubj.headings.heading import Heading
from marcsubj.marc.record import Field

AUTHOR = "aut"

_SECONDARY = ("ed", "trans", "comp")
_AND_OTHERS = re.compile(r"\bet al\b|\band \w+ others\b")
_NATIONALITY = re.compile(r"^[(（\[〔【][\u3400-\u9fff ]{0,6}[)）\]〕】] *")
_WORD = re.compile(r"[^\W\d_]+")
_BRACKETS_AND_SIGNS = " ()（）:;,："


def read_name(field: Field, rule: Rule, described: Described) -> Iterator[Statement]:
    is_marc21 = described.is_marc21
    if field.values("t"):
        return
    is_meeting = field.tag[1:] == "11" if is_marc21 else field.tag[:2] == "71" and field.indicators[:1] == "1"
    if described.is_cadal:
        name = _cadal_meeting(field, is_marc21) if is_meeting else _cadal_name(field, is_marc21)
    else:
        name = _name(field, is_marc21)
    if is_meeting:
        yield Statement("creator" if is_marc21 or described.is_cadal else rule.element, name)
        return
    role = _role(field, rule, described)
    if described.is_cadal and not role and _AND_OTHERS.search(" ".join(described.record.values("245", "c"))):
        # One of those whom the title page's list was cut short of, as CADAL cuts it too.
        return
    # The tag decides, except in CADAL and for MARC 21's added entries, which hold joint authors too.
    by_role = described.is_cadal or (is_marc21 and rule.element == "contributor")
    yield Statement(_element_for(role, rule) if by_role else rule.element, name, role=role)


def read_named_in_title(field: Field, rule: Rule, described: Described) -> Iterator[Statement]:
    """The statement of responsibility, for a record without name fields, such as a spreadsheet's."""
    if any("700" <= other.tag <= "722" for other in described.record.fields):
        return
    for statement in (part.strip() for value in rule.values(field) for part in re.split("[;；]", value)):
        names, role = _without_role(statement.strip("[]") if not _NATIONALITY.match(statement) else statement)
        for name in re.split("[，,、]", names) if has_han(names) else [names]:
            element = _element_for(role, rule) if described.is_cadal or role == "trans" else rule.element
            yield Statement(element, _NATIONALITY.sub("", name.strip()), role=role)


def _element_for(role: str, rule: Rule) -> str:
    return "creator" if role == AUTHOR else "contributor" if role in _SECONDARY else rule.element


def _without_role(statement: str) -> tuple[str, str]:
    for size in (2, 1):
        # A name has at least two characters: 王述 is not 王 with a role.
        if len(statement) >= size + 2 and has_han(statement[-1]) and (role := _roles().get(statement[-size:])):
            return statement[:-size].rstrip(" ").removesuffix("等").removesuffix("[等]"), role
    return statement, AUTHOR


def _name(field: Field, is_marc21: bool) -> str:
    if is_marc21:
        return bare(one_line(" ".join(field.values("acdenq" if field.tag[1:] == "11" else "abcdnq"))))
    subfields = tuple((code, one_line(value)) for code, value in field.subfields if code and code in "abcdefg")
    return without_separator(Heading("601" if field.tag[:2] == "71" else "600", "  ", subfields).main)


def _cadal_name(field: Field, is_marc21: bool) -> str:
    """`Pusey, Nathan Marsh (1907-2001)`, without nationality. A body keeps its catalogued form."""
    if field.tag[1] == "1":
        return _name(field, is_marc21)
    kept = Field.of(field.tag, "  ", [pair for pair in field.subfields if pair[0] in ("a", "b")])
    name = _NATIONALITY.sub("", _name(kept, is_marc21))
    if not is_marc21:
        name = " ".join([name, *map(one_line, field.values("d"))])
    dates = one_line(" ".join(field.values("d" if is_marc21 else "f"))).strip(_BRACKETS_AND_SIGNS + ".")
    return f"{name} ({re.sub('[~～]', '-', dates)})" if name and dates else name


def _cadal_meeting(field: Field, is_marc21: bool) -> str:
    name = bare(one_line(" ".join(field.values("aeq" if is_marc21 else "ab"))))
    values = (one_line(value) for value in field.values("ndc" if is_marc21 else "dfe"))
    details = [detail for value in values if (detail := re.sub(r"\)[.,]$", "", value).strip(_BRACKETS_AND_SIGNS))]
    return f"{name} ({'; '.join(details)})" if details else name


def _role(field: Field, rule: Rule, described: Described) -> str:
    """From the relator, else from the statement of responsibility. Empty for one that is unknown."""
    relators = [value for value in field.values("e4" if described.is_marc21 else "4") if value.strip()]
    for relator in relators:
        words = [relator.strip(" .,").rpartition("/")[2].lower(), *_WORD.findall(relator.lower())]
        if role := next((_roles()[word] for word in words if word in _roles()), ""):
            return role
    is_main = rule.element == "creator"
    if not described.is_marc21 or relators:
        return AUTHOR if is_main else ""
    statements = one_line(" ".join(described.record.values("245", "c"))).lower()
    surname = bare("".join(field.values("a")[:1]).partition(",")[0]).lower()
    # The title page may spell the name a little differently.
    spelt = next(iter(get_close_matches(surname, _WORD.findall(statements), n=1, cutoff=0.85)), surname)
    stated = _stated_role(surname if surname in statements else spelt, statements, is_main)
    return stated if stated is not None else AUTHOR if is_main or (not statements and field.tag[1] != "1") else ""


def _stated_role(surname: str, statements: str, is_main: bool) -> str | None:
    """The role that the title page gives a name: `edited by Ann Lee`, `Ann Lee, editor`. None if it is not there."""
    name = re.escape(surname) if has_han(surname) else rf"(?<!\w){re.escape(surname)}(?!\w)"
    for at, statement in enumerate(re.split("[;；]", statements)):
        if not surname or not (found := re.search(name, statement)):
            continue
        if has_han(statement):
            return _without_role(statement.strip(" ."))[1]
        before, after = _role_words(statement[: found.start()]), _role_words(statement[found.end() :])
        # `Ann Lee, edited by Bo Wu` gives Lee no role.
        if roles := before or ([] if " by " in statement[found.end() :] else after):
            return roles[0]
        return AUTHOR if is_main or at == 0 else ""
    return None


def _role_words(text: str) -> list[str]:
    # Without its full stop, `Ed` is a forename.
    words = re.findall(r"[^\W\d_]{4,}|[^\W\d_]{2,3}(?=\.)", text)
    return [_roles()[word] for word in words if word in _roles()]


@cache
def _roles() -> dict[str, str]:
    rows = read_table("crosswalks/roles.tsv")
    return {word: row["role"] for row in rows for word in (*row["codes"].split(), *row["words"].split("|"))}
