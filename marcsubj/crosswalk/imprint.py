"""Publishers and dates."""

import re
import unicodedata
from collections.abc import Iterator

from marcsubj.crosswalk.punctuation import bare, without_separator
from marcsubj.crosswalk.statement import Described, Rule, Statement
from marcsubj.marc.record import Field, Subfield

_NO_PUBLISHER = re.compile(r"\[?(?:s\. ?n\.?|publisher not identified|出版者不详)\]?\.?", re.I)
_NO_PLACE = re.compile(r"\[?(?:s\. ?l\.?|place of publication not identified|出版地不详)\]?\.?", re.I)
_COPYRIGHT = re.compile(r"(?:(?<![a-z])c|©|cop\.|copyright) ?(\d{4})(?!-)", re.I)
_DATE = re.compile(
    r"(?<!\d)([12]\d{3})(?!\d)(?:[-./年] ?(1[0-2]|0?[1-9])(?!\d)(?:[-./月] ?([12]\d|3[01]|0?[1-9])(?!\d))?)?"
)
_RANGE = re.compile(r"(\d{4}) ?[-~] ?(\d{4})?")
_UNKNOWN = re.compile(r"0000|9999|\d{2,3}[u#|]*")
_ERA = re.compile(r"^[\u3400-\u9fff]+\d{0,2}年?(?=\[)")
_HAN_YEAR = re.compile("[一二][〇○零一二三四五六七八九]{3}")
_HAN_DIGITS = str.maketrans("〇○零一二三四五六七八九", "000123456789")
_CORRECTED = re.compile(r".*\[i\. ?e\.,? ?")


def read_publisher(field: Field, rule: Rule, described: Described) -> Iterator[Statement]:
    """Each publisher; in CADAL, with the first of the places that stand before it."""
    places: list[str] = []
    last = ""
    for code, value in _self_contained(field, rule):
        if code == "a":
            places = [*(places if last == "a" else []), *value.split(" ; ")]
        elif described.is_cadal:
            name = "[s.n.]" if _NO_PUBLISHER.fullmatch(value) else value
            chosen = ["[s.l.]" if _NO_PLACE.fullmatch(place) else place for place in places[: described.places]]
            yield from map(rule.says, [f"{name} ({place})" for place in chosen] or [name])
        elif not _NO_PUBLISHER.fullmatch(value):
            yield rule.says(value)
        last = code


def read_date(field: Field, rule: Rule, described: Described) -> Iterator[Statement]:
    for _code, value in _self_contained(field, rule):
        text = _HAN_YEAR.sub(lambda year: year[0].translate(_HAN_DIGITS), unicodedata.normalize("NFKC", value))
        if notice := _COPYRIGHT.search(text):
            yield Statement("copyrighted", notice[1], "W3CDTF")
            rest = without_separator(text.replace(notice[0], "").replace("[]", "").replace(", ]", "]"))
            # With no other date, Dublin Core takes the copyright year as the year of issue. CADAL does not.
            text = rest if described.is_cadal or re.search(r"\d", rest) else notice[1]
        if re.search(r"\d\d", text) and not _UNKNOWN.fullmatch(text):
            yield Statement(rule.element, *_date(text, keeps_estimate=described.is_cadal))


def _date(text: str, keeps_estimate: bool) -> tuple[str, str]:
    """The date and its scheme. `民国26[1937]` is 1937; `[196-?]` stays as it is, and is no W3CDTF date."""
    if keeps_estimate and re.fullmatch(r"\[[^\[\]]*\]", text):
        return text, ""
    if span := _RANGE.fullmatch(text.strip("[]")):
        return f"{span[1]}-{span[2] or ''}", ""
    date = _DATE.search(_CORRECTED.sub("", text))
    if not date or re.search(r"\?|between|\d or \d|not (?:before|after)", text):
        return _ERA.sub("", text), ""
    return "-".join(part.zfill(2) for part in date.groups() if part), "W3CDTF"


def _self_contained(field: Field, rule: Rule) -> list[Subfield]:
    """The rule's subfields, each with its own brackets where one pair spans several: `[S.l. : s.n.]`."""
    subfields, is_inside = [], False
    is_coded = not rule.codes.isalpha()
    for code, value in (rule if is_coded else rule._replace(codes="abcd")).subfields(field):
        text = ("[" if is_inside and not value.startswith("[") else "") + bare(value)
        is_inside = text.count("[") > text.count("]")
        if code in rule.codes and text:
            subfields.append((code, text + ("]" if is_inside else "")))
    return subfields
