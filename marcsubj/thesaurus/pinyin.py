"""Hanyu Pinyin without tones."""

import re
from functools import cache, lru_cache

from marcsubj.core.data import read_table

_HAN = "\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_RUN = re.compile(f"([{_HAN}]+)|((?:(?![{_HAN}])[^\\W_]|[+#])+)")


def pinyin(text: str, name: bool = False) -> str:
    """Lower-case syllables with spaces between. Other words stay, punctuation goes, and ü is `v`.

    With `name`, the text begins with a surname: 曾国藩 is `zeng guo fan`.
    """
    readings = _readings("surname") if name else {}
    surname = next((text[:length] for length in (2, 1) if text[:length] in readings), "")
    syllables = [readings[surname]] if surname else []
    for han, other in _RUN.findall(text[len(surname) :]):
        syllables += [other] if other else _read(han)
    return " ".join(syllables)


def _read(han: str) -> list[str]:
    from pypinyin.seg.mmseg import seg

    corrections = _readings("word")
    parts = _corrected_words().split(han)
    return [_read_word(word) for part in parts for word in ([part] if part in corrections else seg.cut(part))]


@lru_cache(maxsize=100_000)
def _read_word(word: str) -> str:
    from pypinyin import lazy_pinyin

    return _readings("word").get(word) or " ".join(lazy_pinyin(word))


@cache
def _corrected_words() -> re.Pattern[str]:
    return re.compile("(" + "|".join(sorted(_readings("word"), key=len, reverse=True)) + ")")


@cache
def _readings(use: str) -> dict[str, str]:
    return {row["text"]: row["pinyin"] for row in read_table("readings.tsv") if row["as"] == use}
