"""What a cataloguer types: terms, strings, pasted fields and CIP lines."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from marcsubj.enrich.typed import typed_fields
from marcsubj.headings.profile import Profile
from marcsubj.marc.notation import format_field, parse_field
from marcsubj.thesaurus.vocabulary import Vocabulary

_LINES = (
    "史学 中国 1986 年鉴",
    "心学－中国－明代",
    "main:目录 地区：沈阳 period:1965-1978 自由词:慢生活",
    "person:鲁迅(1881-1936) 传记",
    "title:红楼梦 研究",
    "body:沈阳铁路局 史料 20世纪",
    "6060#@a史学@y中国@z1986@j年鉴",
    "600 #0 $a孔丘$f(前551-前479)$x哲学思想",
    "=606  0\\$aX-射线$x应用",
    "690##@aK092-54@v5",
    "Ⅰ．①传… Ⅱ．①王… Ⅲ．①心学－中国－明代②史学－年鉴 Ⅳ．①B248.2",
)


@cache
def _vocabulary() -> Vocabulary:
    return Vocabulary.open()


def seeds(scratch: Path) -> Iterator[bytes]:
    return (line.encode() for line in _LINES)


def feed(data: bytes, scratch: Path) -> None:
    for field in typed_fields(data.decode(errors="ignore"), _vocabulary(), Profile()):
        assert parse_field(format_field(field)) == field
