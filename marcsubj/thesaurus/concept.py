"""What a thesaurus holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum


class Kind(str, Enum):
    TOPIC = "topic"
    ASPECT = "aspect"
    PLACE = "place"
    PERIOD = "period"
    FORM = "form"
    PERSON = "person"
    BODY = "body"
    MEETING = "meeting"
    TITLE = "title"


@dataclass(frozen=True, slots=True)
class Concept:
    """A preferred term and all that is known of it. Links are preferred terms."""

    label: str
    kind: Kind = Kind.TOPIC
    entry_terms: tuple[str, ...] = ()  # 代: synonyms, replaced by the label
    cues: tuple[str, ...] = ()  # everyday words that lead here but are not synonyms
    broader: tuple[str, ...] = ()  # 属
    narrower: tuple[str, ...] = ()  # 分
    top: tuple[str, ...] = ()  # 族
    related: tuple[str, ...] = ()  # 参
    classes: tuple[str, ...] = ()  # CLC numbers, the main one first
    pinyin: str = ""
    english: str = ""
    note: str = ""
    source: str = ""  # `starter`, `local` or the name of an import
    scheme: str = ""  # CCT or CT, only where the user or the imported file says so
    identifier: str = ""
    use: int = 1  # 1 to 3: how often cataloguers need it
    # By kind: qualifier, dates and country (person); code and short (place); years and short (period).
    facts: Mapping[str, str] = field(default_factory=dict, hash=False)
