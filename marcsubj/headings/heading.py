"""The subject heading as a value."""

import re
from dataclasses import dataclass

from marcsubj.core.text import label_key
from marcsubj.marc.record import Field, Record, Subfield

CONTROLLED_TAGS = ("600", "601", "602", "604", "605", "606", "607")
FREE_TERM_TAG = "610"
CLASS_TAG = "690"

TOPICAL, PLACE, PERIOD, FORM = "x", "y", "z", "j"
# In citation order.
SUBDIVISION_CODES = (TOPICAL, PLACE, PERIOD, FORM)

_QUALIFIER = re.compile(r"\([^)]*\)?")


@dataclass(frozen=True, slots=True)
class Heading:
    """One subject field: `6060#@a史学@y中国@z1986@j年鉴`."""

    tag: str
    indicators: str
    subfields: tuple[Subfield, ...]

    @classmethod
    def from_field(cls, field: Field) -> "Heading":
        return cls(field.tag, field.indicators, tuple(field.subfields))

    def to_field(self) -> Field:
        return Field.of(self.tag, self.indicators, self.subfields)

    def to_json(self) -> dict[str, object]:
        return {"tag": self.tag, "indicators": self.indicators, "subfields": [list(pair) for pair in self.subfields]}

    @property
    def name_parts(self) -> list[Subfield]:
        """The main term's subfields: `a`, and the rest of a name. Pinyin and control subfields are not among them."""
        return [(code, value) for code, value in self.subfields if code.islower() and code not in SUBDIVISION_CODES]

    @property
    def subdivisions(self) -> list[Subfield]:
        return [(code, value) for code, value in self.subfields if code in SUBDIVISION_CODES]

    @property
    def main(self) -> str:
        """The main term as a reader sees it: `牛顿(Newton, Isaac 1642-1727)`."""
        text = ""
        for code, value in self.name_parts:
            text += self._joint(code, value, text) + value.strip() if text else value.strip()
        return text

    @property
    def terms(self) -> list[str]:
        subdivisions = [value.strip() for code, value in self.subfields if code in SUBDIVISION_CODES]
        return list(filter(None, [self.main, *subdivisions]))

    @property
    def key(self) -> tuple[str, ...]:
        """Equal for two headings that say the same, however they are coded, spelt or dated."""
        keys = [label_key(term) for term in self.terms]
        if keys and self.tag == "600":
            keys[0] = _QUALIFIER.sub("", keys[0])
        return tuple(part for key in keys for part in re.split("[-~]+", key) if part)

    def _joint(self, code: str, value: str, before: str) -> str:
        if value.startswith(("(", "（")):
            return ""
        if code == "b" and self.tag == "600":
            return " " if before.endswith((",", "，")) else ", "
        return "." if code == "b" and not before.endswith(".") else " "


def headings_of(record: Record) -> list[Heading]:
    """The controlled headings that say something; a template's empty 606 does not."""
    return [heading for field in record.tagged(*CONTROLLED_TAGS) if (heading := Heading.from_field(field)).terms]
