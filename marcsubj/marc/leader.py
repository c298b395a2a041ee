"""Leaders as exports mangle them, and the places where a record declares its character set."""

import re
from collections.abc import Sequence

from marcsubj.marc.record import CNMARC_LEADER, DELIMITER, MARC21_LEADER, Field, Record

_BLANK_SIGN = re.compile(r"[-^#\\_]|[^ -~]")
_SQUEEZED = re.compile(r"(.{17})(.{0,3}?)(45[0 ]{0,2})")
# 100$a holds four two-digit character set codes. `0121` (ASCII and GBK) is seen in real records, not in the standard.
_CHARSET_CODES = {"utf-8": "50      ", "gbk": "0121    ", "gb18030": "0121    ", "gb2312": "0110    "}
_CHARSET_SLOT = re.compile(r"[0-9 #^-]{4,8}")
_AUTHORITY_TYPES = ("x", "y", "z")


def mended_leader(text: str | None, fields: Sequence[Field]) -> str:
    """24 characters from a leader that was trimmed, shown with signs for blanks, or left out."""
    if not text or not text.strip():
        return MARC21_LEADER if Record(CNMARC_LEADER, tuple(fields)).is_marc21 else CNMARC_LEADER
    text = _BLANK_SIGN.sub(" ", text.strip() if len(text) > 24 else text)
    if len(text) < 24 and (match := _SQUEEZED.fullmatch(text)):
        text = match[1] + match[2].ljust(3) + match[3]
    text = text.ljust(24)
    length, base = (part if part.isdigit() else "00000" for part in (text[:5], text[12:17]))
    counts = text[10:12] if text[10:12].isdigit() else "22"
    return length + text[5:10] + counts + base + text[17:20] + (text[20:24] if text[20:22] == "45" else "450 ")


def without_carets(field: Field) -> Field:
    """Aleph writes the blanks of coded data as `^`."""
    is_coded = "006" <= field.tag <= "008" or "100" <= field.tag <= "199"
    return Field(field.tag, field.text.replace("^", " ")) if is_coded else field


def unicode_leader(record: Record) -> str:
    """The leader for a Unicode file. Position 09 is a flag in MARC 21 alone."""
    leader = record.leader
    return leader[:9] + "a" + leader[10:] if leader[9:10] != "a" and record.is_marc21 else leader


def declared_encoding(record: Record) -> str:
    """What the record says of itself, which is often untrue."""
    if record.is_marc21:
        return "utf-8" if record.leader[9] == "a" else "marc8"
    at = _charset_position(record)
    return "gbk" if any(value[at : at + 2] == "01" for value in record.values("100", "a")) else "utf-8"


def declaring(record: Record, encoding: str) -> tuple[str, Sequence[Field]]:
    """The leader and fields of a record that is being converted to this encoding."""
    if record.is_marc21:
        return record.leader[:9] + ("a" if encoding == "utf-8" else " ") + record.leader[10:], record.fields
    fields = list(record.fields)
    for index, (tag, text) in enumerate(fields):
        if tag == "100" and encoding in _CHARSET_CODES and (start := text.find(DELIMITER + "a")) >= 0:
            at = start + 2 + _charset_position(record)
            # A 100$a whose positions have slipped holds something else here, and is left alone.
            if (slot := _CHARSET_SLOT.match(text, at)) and DELIMITER not in text[start + 1 : at]:
                fields[index] = Field(tag, text[:at] + _CHARSET_CODES[encoding][: len(slot[0])] + text[slot.end() :])
            break
    return record.leader, fields


def _charset_position(record: Record) -> int:
    return 13 if record.leader[6:7] in _AUTHORITY_TYPES else 26
