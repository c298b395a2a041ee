"""What a title or a statement of responsibility gives away by its shape."""

import re

from marcsubj.core.text import fold
from marcsubj.headings.periods import as_period
from marcsubj.suggest.book import Book

_HAN_DIGITS = str.maketrans("〇○零一二三四五六七八九", "000123456789")
_YEAR = r"(?:1[5-9]|20)\d\d"
YEARS = re.compile(
    rf"(?<![\da-z])(?<![a-z] )(?:{_YEAR}年?(?:[-~至]+{_YEAR})?(?:年度?)?(?![\d题例个词句问条首种则])"
    r"|(?:19|20|21|十九|二十一?)世纪(?!.{0,12}(?:教材|丛书|系列))"
    r"|[一二][九八〇○零][〇○零一二三四五六七八九]{2}年度?"
    r"|(?:中华)?民国(?:元|\d\d?|[一二三]?[十廿卅]?[一二三四五六七八九]?)年度?)"
)
_COUNTY = re.compile(r"(?:^|省|自治区|[ :])([\u4e00-\u9fff]{2}县)")
_NOT_A_NAME = re.compile("[省各全郡州市的区与和困]县|[国省]..?县")
_MARK = re.compile(r"^\s*[(\[【]\s*([\u4e00-\u9fff]{1,6})\s*[)\]】]")


def title_years(book: Book) -> str:
    """The year, range or century in the title, in heading form."""
    match = YEARS.search(fold(book.full_title))
    return years_of(match[0]) if match else ""


def years_of(text: str) -> str:
    if republican := re.search("民国(.+?)年", text):
        return str(1911 + _small_number(republican[1]))
    return as_period(text if "世纪" in text else text.removesuffix("度").translate(_HAN_DIGITS)) or ""


def title_county(book: Book) -> str:
    match = _COUNTY.search(book.full_title) if "县" in book.full_title else None
    return match[1] if match and not _NOT_A_NAME.search(match[1]) else ""


def origin_mark(book: Book) -> str:
    """The first author's country or dynasty as written: `美` from `(美)海明威著`."""
    match = _MARK.match(fold(book.responsibility))
    return match[1] if match else ""


def _small_number(text: str) -> int:
    plain = text.replace("元", "一").replace("廿", "二十").replace("卅", "三十").translate(_HAN_DIGITS)
    tens, ten, units = plain.rpartition("十")
    return (int(tens or 1) * 10 if ten else 0) + int(units or 0)
