"""What must not be published: theses that are not public, and personal data."""

import re
from functools import lru_cache

from marcsubj.core.findings import Finding
from marcsubj.core.text import fold
from marcsubj.thesis.faults import change
from marcsubj.thesis.mend.text import is_blank, without_markup
from marcsubj.thesis.terms import EXTRA, Thesis, term_of

PUBLIC = "公开"

_PUBLIC = re.compile(r"(?:完全|全文|立即)?公开级?(?:论文)?|不保密|非涉?密|无密级?|不涉密|public|open|unclassified")
_RESTRICTED = re.compile(
    r"(?:内部|秘密|机密|绝密|保密|涉密|暂?不公开|非公开|[暂延][缓迟期]公开)(?:$|[级论资\d一二三两五十(★*,;:。])"
)
_YES = frozenset(("是", "y", "yes", "true", "1"))
_NO = frozenset(("否", "n", "no", "false", "0"))
# The ending keeps chemistry out: `Fe3O4@SiO2.The`.
_EMAIL = re.compile(
    r"[A-Za-z0-9._%+-]{1,64}[@＠](?:[A-Za-z0-9-]{1,63}\.){1,8}(?:[a-z]{2}|(?i:com|cn|net|org|edu|gov|info))(?![A-Za-z])"
)
_STATED_NUMBER = re.compile(r"(?<![科化文医大哲])学号\s*[:：]?\s*[A-Za-z]{0,4}[0-9]{5,}")
_PERSONAL_COLUMN = re.compile(
    r"学号|学籍|证号|证件|身份证|邮箱|邮件|e-?mail|电话|手机|联系|住址|出生|phone|mobile|student", re.I
)
# `_redacted` changes no text that lacks all of these and the student's number.
_SIGNS = ("#64;", "#x40;", "@", "＠", "学号")
# Shorter ones turn up in other values by chance.
_SHORTEST_NUMBER = 5


def restriction(thesis: Thesis) -> str:
    """Why the thesis is not public, or nothing. Any level that is not plainly public withholds it."""
    for level in thesis.get("security", ()):
        if not is_blank(plain := _plain(level)) and not _PUBLIC.fullmatch(plain):
            return level
    for key, values in thesis.items():
        if key.startswith((EXTRA, "rights", "description")) and _restricts(key, _plain(values[0][:20])):
            return f"{term_of(key).column}: {values[0][:20]}"
    return ""


def remove_personal_data(thesis: Thesis, found: list[Finding]) -> None:
    """The findings name the column and never the value."""
    numbers = [text for text in thesis.get("student_number", ()) if len(text) >= _SHORTEST_NUMBER]
    for key in [key for key in thesis if _is_personal(key)] if _is_clear(thesis, numbers) else list(thesis):
        values, kind = thesis[key], term_of(key).kind
        kept = [] if _is_personal(key) else [rest for text in values if (rest := _redacted(text, kind, numbers))]
        if kept != values:
            found.append(change("private", key, "", ""))
            thesis[key] = kept
        if not kept:
            del thesis[key]


@lru_cache(4096)
def _is_personal(key: str) -> bool:
    term = term_of(key)
    return term.kind == "private" or (term.kind == "extra" and bool(_PERSONAL_COLUMN.search(term.column)))


def _is_clear(thesis: Thesis, numbers: list[str]) -> bool:
    """Whether only the personal columns need a look. One search of all the others spares one of each."""
    texts = [text for key, values in thesis.items() if not _is_personal(key) for text in values or [""]]
    whole = "\n".join(texts)
    return all(texts) and not any(sign in whole for sign in (*_SIGNS, *numbers))


def _redacted(text: str, kind: str, numbers: list[str]) -> str:
    if "#64;" in text or "#x40;" in text:
        text = without_markup(text)
    if "@" in text or "＠" in text:
        text = _EMAIL.sub("", text).strip()
    if "学号" in text:
        text = _STATED_NUMBER.sub("", text).strip()
    for number in numbers:
        if kind != "date" and number in text and re.search(whole := rf"(?<!\d){re.escape(number)}(?!\d)", text):
            # Without the number, an identifier or a call number would lead somewhere else.
            text = "" if kind in ("code", "list", "extra") else re.sub(whole, "", text).strip()
    return text


def _restricts(key: str, value: str) -> bool:
    if "公开" in key and value in _NO:
        return True
    return bool(_RESTRICTED.match(value)) or (value in _YES and ("保密" in key or "涉密" in key))


def _plain(text: str) -> str:
    return "".join(fold(without_markup(text)).split())
