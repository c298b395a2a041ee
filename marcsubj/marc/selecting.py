"""Naming parts of a record (`200$a`, `6XX`) and choosing records by them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from marcsubj.core.errors import InputError
from marcsubj.core.i18n import _
from marcsubj.marc.record import Field, Record

Condition = Callable[[Record], bool]

_PATH = re.compile(r"([0-9Xx]{3}|[A-Z]{3}|-01)[$@]?([0-9A-Za-z]*)")
_CONDITION = re.compile(r"(!|no:)?([^=~]+)(?:([=~])(.*))?", re.S)
_RANGE = re.compile(r"([0-9]{1,12})(-([0-9]{0,12}))?")


@dataclass(frozen=True)
class FieldPath:
    """A tag, in which X is any digit, and optionally subfield codes. `LDR` is the leader."""

    tag: re.Pattern[str]
    codes: str

    @classmethod
    def parse(cls, text: str) -> "FieldPath":
        if not (match := _PATH.fullmatch(text.strip())):
            raise InputError(_("{text} names no field; write it like 606, 200a or 6XX", text=text))
        tag = re.sub("[Xx]", "[0-9]", match[1]) if re.fullmatch("[0-9Xx]+", match[1]) else match[1]
        return cls(re.compile(tag), match[2])

    def fields(self, record: Record) -> list[Field]:
        if self.tag.pattern == "LDR":
            return [Field("LDR", record.leader)]
        return [field for field in record.fields if self.tag.fullmatch(field.tag)]

    def values(self, record: Record) -> list[str]:
        """The data of each control field, and the value of each subfield named, or of all if none is."""
        return [value for field in self.fields(record) for value in self._values(field)]

    def _values(self, field: Field) -> list[str]:
        if self.codes:
            return field.values(self.codes)
        return [field.text] if field.is_control else [value for _code, value in field.subfields]


def parse_condition(text: str) -> Condition:
    """`606` is there, `690a=F426.3` equals, `200a~^中国` matches; `no:` or `!` in front turns it round."""
    match = _CONDITION.fullmatch(text)
    negated, name, operator, operand = match.groups() if match else ("", text, "", "")
    path = FieldPath.parse(name)
    try:
        pattern = re.compile(rf"\A\s*{re.escape(operand)}\s*\Z" if operator == "=" else operand or "")
    except (re.error, RecursionError, OverflowError) as error:
        raise InputError(_("{text} is not a valid pattern: {cause}", text=operand, cause=error)) from error
    return lambda record: any(map(pattern.search, path.values(record))) != bool(negated)


def parse_positions(text: str) -> Condition:
    """Places in the file: `7`, `1-100`, `500-`, or several with commas."""
    spans = []
    for part in re.split("[,，]", text):
        match = _RANGE.fullmatch(part.strip())
        first, last = (int(match[1]), float(match[3] or "inf") if match[2] else int(match[1])) if match else (0, 0)
        if not 1 <= first <= last:
            raise InputError(_("{text} is not a range of records; write it like 1-100,250", text=text))
        spans.append((first, last))
    return lambda record: any(first <= record.number <= last for first, last in spans)


def selected(records: Iterable[Record], conditions: Sequence[Condition]) -> Iterator[Record]:
    """The records that meet every condition."""
    if not conditions:
        return iter(records)
    return (record for record in records if all(meets(record) for meets in conditions))
