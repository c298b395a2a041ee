"""ISO 2709 to records."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, repeat

from marcsubj.core.i18n import _
from marcsubj.marc import charsets
from marcsubj.marc.detection import Follower
from marcsubj.marc.iso_framing import FIELD_END, Frame, Layout, frames
from marcsubj.marc.leader import declared_encoding
from marcsubj.marc.record import Field, Origin, Record
from marcsubj.marc.source import Source

_ODD_INDICATORS = re.compile(r"\x1e(?![ -~]{2}(?:[\x1e\x1f]|\Z))")
_ODD_CODE = re.compile(r"\x1f[^\x1e-~]")
_RECORD_OPENING = re.compile(rb"\d{5}")


@dataclass(slots=True)
class IsoOrigin(Origin):
    encoding: str = "utf-8"
    # The bytes of each of `fields`.
    parts: Sequence[bytes] = ()
    sound: bool = True
    before: bytes = b""
    after: bytes = b""


def read_iso(source: Source) -> Iterator[Record]:
    """Settles the file's encoding at once; the records follow on demand."""
    first = next((frame.layout for frame in islice(frames(source.stream), 20) if frame.layout), None)
    if first:
        fields = tuple(map(Field, first.tags, (part.decode("latin-1") for part in first.parts)))
        source.detect_encoding(declared_encoding(Record(first.leader, fields)))
    return _records(source)


def _records(source: Source) -> Iterator[Record]:
    follower = source.follower()
    number = 0
    for frame in frames(source.stream):
        source.position = frame.offset + len(frame.data) + len(frame.after)
        if frame.layout:
            number += 1
            yield _record(source, follower, frame, frame.layout, number)
        elif _RECORD_OPENING.match(frame.data):
            number += 1
            cause = _("the record is cut short, or its directory does not match its fields")
            source.reject(cause, _place(number, frame), frame.data + frame.after)
        else:
            cause = _("{count} bytes that are no record", count=len(frame.data))
            source.reject(cause, _("offset {offset}", offset=frame.offset), frame.data + frame.after)


def _record(source: Source, follower: Follower, frame: Frame, layout: Layout, number: int) -> Record:
    leader, tags, parts, sound, unlisted = layout
    previous = follower.encoding
    text, whole = follower.decode(FIELD_END.join(parts))
    encoding = follower.encoding
    texts = text.split("\x1e")
    if len(texts) != len(tags):
        texts = [charsets.decode(part, encoding)[0] for part in parts]
    # Field(tag, text) without a Python call for each.
    fields: tuple[Field, ...] = tuple(map(tuple.__new__, repeat(Field), zip(tags, texts, strict=True)))
    garbled = "" if whole else next(tag for tag, text in fields if charsets.REPLACEMENT in text)
    causes = _irregularities(fields, text)
    if not sound:
        causes.append(_("wrong lengths or terminators; the fields were recovered and the lengths are set right"))
    if unlisted:
        causes.append(_("{count} bytes belong to no field in the directory", count=unlisted))
    if garbled:
        causes.append(garbled_cause(garbled, encoding))
    if encoding != previous and number > 1:
        causes.append(_("the encoding changes from {old} to {new}", old=previous, new=encoding))
    for cause in causes:
        source.warn(cause, _place(number, frame))
    origin = IsoOrigin(leader, fields, frame.data, garbled, encoding, parts, sound, frame.before, frame.after)
    return Record(leader, fields, number, origin)


def garbled_cause(tag: str, encoding: str) -> str:
    return _("field {tag} has bytes that are not valid {encoding}", tag=tag, encoding=encoding)


def _irregularities(fields: Sequence[Field], text: str) -> list[str]:
    first_data_field = 0
    for field in fields:
        if field.tag >= "010":
            break
        first_data_field += len(field.text) + 1
    if not (_ODD_INDICATORS.search("\x1e" + text, first_data_field) or _ODD_CODE.search(text)):
        return []
    data_fields = [field for field in fields if not field.is_control]
    causes = []
    if tags := [tag for tag, text in data_fields if _ODD_INDICATORS.match("\x1e" + text)]:
        causes.append(_("field {tag} does not have two plain indicators; kept as it is", tag=", ".join(tags[:5])))
    if tags := [tag for tag, text in data_fields if _ODD_CODE.search(text)]:
        causes.append(_("field {tag} has a subfield without a proper code; kept as it is", tag=", ".join(tags[:5])))
    return causes


def _place(number: int, frame: Frame) -> str:
    return _("record {number}, offset {offset}", number=number, offset=frame.offset)
