"""MARC in XML and JSON."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from ._records import CNMARC, MARC21, ODD, assert_round_trip, records_in, serialized

_FORMATS = ("iso", "xml", "json", "mrk", "text")
_ALEPH = """<present><record><metadata><oai_marc><fixfield id="LDR">-----nam0-22--------450-</fixfield>
<varfield id="200" i1="1" i2=" "><subfield label="a">茶</subfield></varfield>
</oai_marc></metadata></record></present>"""
_EMBEDDED = """<m:record xmlns:m="urn:m"><m:datafield tag="461" ind1="" ind2="0"><m:embeddeddata>
<m:controlfield tag="001">7</m:controlfield><m:datafield tag="200" ind1="1" ind2="#">
<m:subfield code="a"><![CDATA[茶]]>&#x53f6;</m:subfield></m:datafield></m:embeddeddata></m:datafield></m:record>"""


def seeds(scratch: Path) -> Iterator[bytes]:
    for to in ("xml", "json", "jsonl"):
        yield serialized([ODD, ODD], to)
        yield serialized([MARC21], to)
        yield serialized([CNMARC], to, "gbk")
        yield serialized([ODD], to, "utf-16")
    yield _ALEPH.encode()
    yield _EMBEDDED.encode()
    yield f"<response><record><recordData>{escape(_EMBEDDED)}</recordData></record></response>".encode()
    yield b'{"records": ' + serialized([ODD], "json") + b"}"


def feed(data: bytes, scratch: Path) -> None:
    records, tally = records_in(data, scratch)
    assert records[-1].number <= len(records) + tally.rejected
    for record in records[:2]:
        assert len(record.leader) == 24
        assert_round_trip(record, _FORMATS[sum(data) % len(_FORMATS)], scratch)
