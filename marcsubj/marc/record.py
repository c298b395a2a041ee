"""Records as immutable text, light enough for files of millions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

DELIMITER = "\x1f"
CNMARC_LEADER = "00000nam0 2200000   450 "

Subfield = tuple[str, str]


class Field(NamedTuple):
    """A field as stored: a control field's data, or indicators followed by delimited subfields."""

    tag: str
    text: str

    @classmethod
    def of(cls, tag: str, indicators: str, subfields: Iterable[Subfield]) -> "Field":
        return cls(tag, indicators + "".join(DELIMITER + code + value for code, value in subfields))

    @property
    def indicators(self) -> str:
        """Whatever stands before the first subfield: two characters, in a sound field."""
        return self.text.partition(DELIMITER)[0]

    @property
    def subfields(self) -> list[Subfield]:
        return [(part[:1], part[1:]) for part in self.text.split(DELIMITER)[1:]]

    def values(self, codes: str) -> list[str]:
        return [part[1:] for part in self.text.split(DELIMITER)[1:] if part and part[0] in codes]


@dataclass(frozen=True, slots=True)
class Record:
    leader: str
    fields: tuple[Field, ...]
    # Its place in the file, from 1. Control numbers repeat or go missing, so this is what tells records apart.
    number: int = 0

    def tagged(self, *tags: str) -> list[Field]:
        return [field for field in self.fields if field.tag in tags]

    def values(self, tag: str, codes: str) -> list[str]:
        return [value for field in self.fields if field.tag == tag for value in field.values(codes)]

    @property
    def identifier(self) -> str:
        return next((field.text.strip() for field in self.fields if field.tag == "001"), "")

    def with_fields(self, fields: Iterable[Field]) -> "Record":
        return replace(self, fields=tuple(fields))

    def adding(self, new_fields: Iterable[Field]) -> "Record":
        """A copy with each field placed in tag order. The fields already there keep theirs."""
        fields = list(self.fields)
        for new in new_fields:
            earlier = [(old.tag, at) for at, old in enumerate(fields) if old.tag.isdigit() and old.tag <= new.tag]
            fields.insert(max(earlier)[1] + 1 if earlier else 0, new)
        return self.with_fields(fields)
