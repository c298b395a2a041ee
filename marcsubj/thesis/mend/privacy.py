"""What must not be published: theses that are not public, and personal data."""

import re
from datetime import date
from functools import lru_cache

from marcsubj.core.findings import Finding
from marcsubj.core.text import fold
from marcsubj.tables.cells import plain_number
from marcsubj.thesis.faults import change
from marcsubj.thesis.mend.dates import readings
from marcsubj.thesis.mend.text import is_blank, without_markup
from marcsubj.thesis.terms import EXTRA, Thesis, term_of

PUBLIC = "公开"

_PUBLIC = re.compile(r"(?:完全|全文|立即)?公开级?(?:论文)?|不保密|非涉?密|无密级?|不涉密|public|open|unclassified")
# A lead-in, the word, and what shows that it is no topic such as 保密通信.
_RESTRICTED = re.compile(
    r"[(\[【★]?(?:保?密级别?:|[本该此](?:学位)?论?文(?:为|系|属于?|需要?)?)?"
    r"(?:内部|秘密|机密|绝密|保密|涉密|暂?不公开|非公开|[暂延][缓迟期]公开)"
    r"(?!级别:?(?:公开|无)|期[已满]|期限?:?[无0])(?:$|学位|使用|[级论资期至\d一二三两五十()\]】★*,;:。])"
)
_REFUSAL = re.compile("(?:作者|本人|导师)?(?:暂?不(?:同意|授权|允许|予)|未授权|拒绝)(?:全文)?(?:上网|公开|发布)")
_CONSENT_COLUMN = re.compile("公开|上网|是否(?:同意)?(?:授权|发布)")
_OPENING_COLUMN = re.compile("(?:开放|公开|解密)(?:日期|时间)")
_NOT_SECRET = re.compile("已经?解密|[不非]涉密|不保密")
_PROVISO = re.compile("[保涉]密的?(?:学位)?论文在?解密后")
_LETTER = re.compile("[a-z]")
_CLAUSE_END = re.compile("[;,。]")
_SECRECY_TERM = re.compile("保密(?:期|年限)")
_SOME_TIME = re.compile("[1-9一二两三四五六七八九十半长永]")
_YES = frozenset(("是", "y", "yes", "true", "1"))
_NO = frozenset(("否", "n", "no", "false", "0"))
# The ending keeps chemistry out: `Fe3O4@SiO2.The`.
_EMAIL = re.compile(
    r"[A-Za-z0-9._%+-]{1,64}[@＠](?:[A-Za-z0-9-]{1,63}\.){1,8}(?:[a-z]{2}|(?i:com|cn|net|org|edu|gov|info))(?![A-Za-z])"
)
_STATED_NUMBER = re.compile(
    r"(?<![科化文医大哲])学号\s*[:：]?\s*[A-Za-z]{0,4}[0-9]{5,}"
    r"|(?:联系|移动)?(?:电话|手机|联系方式)(?:号码?)?\s*[:：]?\s*\+?[0-9](?!\d{3}-(?:19|20)\d\d(?!\d))(?:-?[0-9]){6,}(?![0-9万部台户])"
    r"|身份证(?:号码?)?\s*[:：]?\s*[0-9]{15}(?:[0-9]{2}[0-9Xx])?"
)
_NUMBER_NAMES = ("学号", "电话", "手机", "联系方式", "身份证")
_PERSONAL_COLUMN = re.compile(
    r"学号|学籍|证号|证件|身份证|邮箱|邮件|e-?mail|电话|手机|联系|住址|通[讯信]地址|家庭|出生|微信|qq|phone|mobile|student"
)
_AT_SIGNS = ("@", "＠", "64;", "40;", "commat;")
# `_redacted` changes no text that lacks all of these and the student's number.
_SIGNS = (*_AT_SIGNS, *_NUMBER_NAMES)
# Shorter ones turn up in other values by chance.
_SHORTEST_NUMBER = 5
_EXCERPT = 20


def restriction(thesis: Thesis) -> str:
    """Why the thesis is not public, or nothing. Any level that is not plainly public withholds it."""
    for level in thesis.get("security", ()):
        if not is_blank(plain := _plain(level)) and not _PUBLIC.fullmatch(plain):
            return level
    for key, values in thesis.items():
        if key.startswith((EXTRA, "rights", "description")):
            for value in values:
                if words := _restricting_words(key, value):
                    return f"{term_of(key).column}: {words[:_EXCERPT]}"
    return ""


def remove_personal_data(thesis: Thesis, found: list[Finding]) -> None:
    """The findings name the column and never the value."""
    numbers = [_bare_number(text) for text in thesis.get("student_number", ()) if len(text) >= _SHORTEST_NUMBER]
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
    return term.kind == "private" or (term.kind == "extra" and bool(_PERSONAL_COLUMN.search(fold(term.column))))


def _bare_number(text: str) -> str:
    """Excel may have dropped the leading zeros from one cell and not from another, or put in commas."""
    return plain_number(fold(text).replace(",", "")).lstrip("0").rjust(_SHORTEST_NUMBER, "0")


def _is_clear(thesis: Thesis, numbers: list[str]) -> bool:
    """Whether only the personal columns need a look. One search of all the others spares one of each."""
    texts = [text for key, values in thesis.items() if not _is_personal(key) for text in values or [""]]
    whole = "\n".join(texts)
    return all(texts) and not any(sign in whole for sign in (*_SIGNS, *map(_caseless_end, numbers)))


def _caseless_end(number: str) -> str:
    """What can be looked for with `in`, whatever the case of the number's letters."""
    return _LETTER.split(number)[-1]


def _redacted(text: str, kind: str, numbers: list[str]) -> str:
    if any(sign in text for sign in _AT_SIGNS):
        text = _EMAIL.sub("", text).strip()
        # Entities and invisible characters may hide an address until the text is mended.
        if _EMAIL.search(mended := without_markup(text)):
            text = _EMAIL.sub("", mended).strip()
    if any(name in text for name in _NUMBER_NAMES):
        text = _STATED_NUMBER.sub("", text).strip()
    for number in numbers:
        whole = rf"(?i)(?<!\d)0*{re.escape(number)}(?!\d)"
        if kind != "date" and _caseless_end(number) in text and re.search(whole, text):
            # Without the number, an identifier or a call number would lead somewhere else.
            text = "" if kind in ("code", "list", "extra") else re.sub(whole, "", text).strip()
    return text


def _restricting_words(key: str, value: str) -> str:
    """Any clause of a note counts. An unknown column may hold keywords, such as 保密, so only its opening does."""
    if not key.startswith(EXTRA):
        first, *later = _CLAUSE_END.split(_plain(value))
        # What follows `已解密` tells of the past, and a licence's proviso speaks of secret theses in general.
        later = [] if _NOT_SECRET.search(first) else [clause for clause in later if not _PROVISO.search(clause)]
        return next(filter(_restricts, [first, *later]), "")
    column, text = fold(key), _plain(value[:_EXCERPT])
    answers_so = (_CONSENT_COLUMN.search(column) and text in _NO) or (re.search("[保涉]密", column) and text in _YES)
    sets_term = _SECRECY_TERM.search(column) and _SOME_TIME.search(text)
    opens_later = _OPENING_COLUMN.search(column) and max(readings(value), default="") > date.today().isoformat()
    return text if answers_so or sets_term or opens_later or _restricts(text) else ""


def _restricts(clause: str) -> bool:
    return bool(_RESTRICTED.match(clause) or _REFUSAL.match(clause))


def _plain(text: str) -> str:
    return "".join(fold(without_markup(text)).split())
