"""What a record says of its book, apart from its subject headings."""

import re
from bisect import bisect
from typing import Any, NamedTuple

from marcsubj.marc.record import Record

# Longer texts add time and noise, not subjects.
MAX_TEXT_LENGTH = 1000

# Subjects, and the terms for them, changed round these years.
ERAS = (1950, 1978, 2000, 2012)

_YEAR = re.compile(r"(?<!\d)(1[4-9]\d\d|20\d\d)(?!\d)")


class Book(NamedTuple):
    """The fields up to `responsibility` are the texts that are searched for terms, in the order of `TEXTS`."""

    title: str
    subtitle: str = ""
    keywords: str = ""
    series: str = ""
    notes: str = ""
    abstract: str = ""
    responsibility: str = ""
    publisher: str = ""
    year: int = 0
    content_codes: str = ""  # 105$a/4-7
    class_number: str = ""

    @classmethod
    def of(cls, record: Record) -> "Book":
        return (_from_marc21(record) if record.is_marc21 else _from_cnmarc(record)).clipped()

    @classmethod
    def titled(cls, full_title: str, **details: Any) -> "Book":
        """A book as typed, its subtitle after a colon."""
        title, *subtitle = re.split(r"\s*：\s*|\s+:\s+", full_title.strip(), maxsplit=1)
        return cls(_without_parallel(title), _without_parallel("".join(subtitle)), **details).clipped()

    @property
    def full_title(self) -> str:
        return f"{self.title} : {self.subtitle}" if self.subtitle else self.title

    @property
    def era(self) -> int:
        """From 1, the span between two of `ERAS` in which it was published; 0 if that is unknown."""
        return bisect(ERAS, self.year) + 1 if self.year else 0

    @property
    def is_bare_title(self) -> bool:
        return not (self.abstract or self.notes or self.series)

    def clipped(self) -> "Book":
        return Book._make(value[:MAX_TEXT_LENGTH] if isinstance(value, str) else value for value in self)


TEXTS = Book._fields[:7]
TITLE, SUBTITLE, KEYWORDS, SERIES, NOTES, ABSTRACT, RESPONSIBILITY = range(len(TEXTS))


def _from_cnmarc(record: Record) -> Book:
    coded = "".join(record.values("100", "a")[:1])
    return Book(
        title=_proper(record.values("200", "a")),
        subtitle=" : ".join(map(_without_parallel, record.values("200", "ehi"))),
        keywords="；".join(record.values("610", "a")),
        series="；".join(record.values("225", "aei")),
        notes="；".join(record.values("300", "a")),
        abstract="；".join(record.values("330", "a") + record.values("327", "a")),
        responsibility=" ; ".join(record.values("200", "fg")),
        publisher="；".join(record.values("210", "c")),
        year=_year([coded[9:13], *record.values("210", "d")]),
        content_codes="".join(record.values("105", "a")[:1])[4:8].strip(),
        class_number="".join(record.values("690", "a")[:1]).strip(),
    )


def _from_marc21(record: Record) -> Book:
    # Western catalogues romanise 245 and keep the Chinese in a linked 880.
    linked = (field for field in record.tagged("880") if "".join(field.values("6")).startswith("245"))
    titles = [*linked, *record.tagged("245")][:1]
    title, rest, responsibility = ([v.strip(" /:;=.") for f in titles for v in f.values(c)] for c in ("a", "bnp", "c"))
    return Book(
        title=_proper(title),
        subtitle=" : ".join(rest),
        keywords="；".join(record.values("653", "a")),
        series="；".join(record.values("490", "a")),
        notes="；".join(record.values("500", "a")),
        abstract="；".join(record.values("520", "a") + record.values("505", "at")),
        responsibility=" ; ".join(responsibility),
        publisher="；".join(record.values("264", "b") + record.values("260", "b")),
        year=_year([field.text[7:11] for field in record.tagged("008")]),
        class_number=next((n for f in record.tagged("084") if "clc" in f.values("2") for n in f.values("a")), ""),
    )


def _proper(titles: list[str]) -> str:
    return "；".join(map(_without_parallel, titles))


def _without_parallel(title: str) -> str:
    return title.partition(" = ")[0].strip()


def _year(texts: list[str]) -> int:
    return next((int(match[0]) for text in texts if (match := _YEAR.search(text))), 0)
