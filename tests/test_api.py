from pathlib import Path

import pymarc
import pytest

import marcsubj

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


@pytest.fixture(scope="module")
def indexer():
    with marcsubj.Indexer() as opened:
        yield opened


def test_every_public_name_exists():
    assert all(getattr(marcsubj, name) for name in marcsubj.__all__)
    assert not hasattr(marcsubj, "no_such_name")


def test_enrich_gives_a_new_pymarc_record(indexer):
    record = next(marcsubj.read(EXAMPLES / "books.iso"))
    enriched = indexer.enrich(record, min_score=0)
    assert isinstance(enriched, pymarc.Record)
    assert str(enriched["606"]) == str(indexer.build("年鉴", "1986", "中国", "史学")[0])
    assert record.get("606") is None
    assert "<dc:subject>史学--中国--1986--年鉴</dc:subject>" in indexer.dublin_core(enriched)


def test_suggest_search_check_and_fix(indexer):
    assert indexer.suggest("法汉词典")[0].field["a"] == "法语"
    assert indexer.search("电脑")[0] == "电子计算机"
    record = next(marcsubj.read(EXAMPLES / "old-catalogue.txt"))
    assert indexer.check(record)[0].code == "hyphenated-string"
    assert [str(field) for field in indexer.fix(record).get_fields("606")] == ["=606  0\\$a乳腺增生$x针灸疗法"]


def test_records_survive_writing_with_their_leader(tmp_path):
    records = list(marcsubj.read(EXAMPLES / "books.iso"))
    assert marcsubj.write(records, tmp_path / "out.iso", encoding="gbk") == len(records)
    declaring_gbk = (EXAMPLES / "books.iso").read_bytes().replace(b"chiy0120", b"chiy0121")
    assert (tmp_path / "out.iso").read_bytes() == declaring_gbk.replace(b"\r\n", b"")


def test_what_cannot_be_written_leaves_no_file(tmp_path):
    record = pymarc.Record(fields=[pymarc.Field("200", pymarc.Indicators("1", " "), [pymarc.Subfield("a", "𠮷")])])
    with pytest.raises(marcsubj.OutputError, match="record 1"):
        marcsubj.write([record], tmp_path / "out.iso", encoding="gbk")
    assert list(tmp_path.iterdir()) == []


def test_a_cut_file_gives_its_whole_records_and_then_an_error(tmp_path):
    (tmp_path / "cut.iso").write_bytes((EXAMPLES / "books.iso").read_bytes()[:-50])
    read = []
    with pytest.raises(marcsubj.InputError):
        read.extend(marcsubj.read(tmp_path / "cut.iso"))
    assert len(read) == 14
