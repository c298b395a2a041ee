"""Dates as people and programs write them, to W3CDTF at the precision given."""

import datetime
import re
import unicodedata
from functools import lru_cache

from marcsubj.tables.cells import counted_date, plain_number

_DIGITS = str.maketrans("〇○零oO一二三四五六七八九", "00000123456789")
_TENS = re.compile(r"([1-3]?)十([1-9]?)")
_TIME = re.compile(r"[T\s]\s*(?:[上下]午)?\s*\d\d?:\d\d.*")
_WEEKDAY = re.compile(r"[(,]?\s*(?:星期|周)[一二三四五六日天]\)?")
_JOINT = r"\s*[-/.年月\s–—]\s*"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:{_JOINT}(\d\d?)(?:{_JOINT}(\d\d?))?)?\s*(?:[-.年月日号]|年度)?")
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d|[1-9]\Z)(?:(\d\d)(?:\d{6})?)?")
_YEAR_LAST = re.compile(rf"(?:(\d\d?){_JOINT})?(\d\d?){_JOINT}(\d{{4}})")
_SHORT_YEAR = re.compile(rf"\d\d?{_JOINT}\d\d?(?:{_JOINT}\d\d?)?[月日]?|\d{{6}}|\d{{4}}\.1\|.*")
_ENGLISH_FORMATS = ("%B %d %Y", "%b %d %Y", "%d %B %Y", "%d %b %Y", "%B %Y", "%b %Y")
_YEARS = range(1800, 2100)


@lru_cache(1 << 15)
def readings(text: str) -> tuple[str, ...]:
    """The dates that the text may mean: one if it is clear, none if it is no date."""
    plain = _TIME.sub("", _WEEKDAY.sub("", unicodedata.normalize("NFKC", text[:80]))).strip()
    if re.search("[A-Za-z]{3}", plain):
        return _english(plain)
    plain = _TENS.sub(lambda match: (match[1] or "1") + (match[2] or "0"), plain_number(plain).translate(_DIGITS))
    if date := counted_date(plain):
        return (date.isoformat(),)
    if match := _YEAR_FIRST.fullmatch(plain) or _PACKED.fullmatch(plain):
        return _valid(*match.groups("0"))
    if match := _YEAR_LAST.fullmatch(plain):
        one, other, year = match.groups("")
        found = _valid(year, other, one or "0") + (_valid(year, one, other) if one else ())
        return tuple(dict.fromkeys(found))
    return ()


def is_ambiguous(text: str) -> bool:
    """`03/04/2008`, and anything with a year of two digits."""
    return len(readings(text)) > 1 or (not readings(text) and bool(_SHORT_YEAR.fullmatch(text)))


def _valid(*parts: str) -> tuple[str, ...]:
    year, month, day = map(int, parts)
    try:
        whole = datetime.date(year, month or 1, day or 1).isoformat()
    except ValueError:
        return ()
    return (whole[: 10 if day else 7 if month else 4],) if year in _YEARS and (month or not day) else ()


def _english(text: str) -> tuple[str, ...]:
    words = " ".join(re.findall(r"[A-Za-z]+|\d+", text))
    for pattern in _ENGLISH_FORMATS:
        try:
            date = datetime.datetime.strptime(words, pattern)
        except ValueError:
            continue
        return _valid(str(date.year), str(date.month), str(date.day if "%d" in pattern else 0))
    return ()
