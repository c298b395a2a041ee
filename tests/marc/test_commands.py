import re

import pytest
from marc.samples import BOOK, MARC21_BOOK, MARC21_LEADER, iso, put, read, titled


@pytest.fixture
def books(tmp_path):
    return put(tmp_path, iso() + titled("史学年鉴") + iso(MARC21_BOOK, leader=MARC21_LEADER))


def test_a_dump_is_readable_and_reads_back(cli, books, tmp_path):
    shown = cli("dump", books).out
    assert "606 0# $a茶叶$x历史$y中国" in shown
    assert read(put(tmp_path, shown, "dump.txt")) == read(books)


@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        (["--select", "606"], "1"),
        (["--select", "no:6XX"], "23"),
        (["--select", "200$a~年鉴$"], "2"),
        (["--select", "690a=TS97"], ""),
        (["--select", "690a=TS971"], "1"),
        (["--select", "001", "--select", "!200"], "3"),
        (["--select", "LDR~4500$"], "3"),
        (["--records", "1,3-"], "13"),
    ],
)
def test_selecting(cli, books, options, numbers):
    assert "".join(re.findall(r"^# (\d)", cli("dump", books, *options).out, re.M)) == numbers


@pytest.mark.parametrize(
    "options",
    [["--select", "title"], ["--select", "200a~("], ["--records", "5-2"], ["--fields", "200a"], ["--split", "0"]],
)
def test_bad_options_are_one_line(cli, books, tmp_path, options):
    result = cli("convert", books, "-o", tmp_path / "out.iso", *options)
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert list(tmp_path.iterdir()) == [books]


@pytest.mark.parametrize("suffix", ["iso", "xml", "json", "xlsx"])
def test_splitting_gives_whole_files(cli, tmp_path, suffix):
    assert cli("convert", put(tmp_path, iso() * 4), "-o", tmp_path / f"part.{suffix}", "--split", 3).code == 0
    parts = {path.stem: read(path)[0] for path in tmp_path.glob("part*")}
    assert {name: len(records) for name, records in parts.items()} == {"part-001": 3, "part-002": 1}
    assert BOOK[3] in parts["part-002"][0]


def test_statistics(cli, books):
    shown = cli("dump", books, "--stats").out
    assert "Records: 3 (CNMARC 2, MARC 21 1)" in shown
    assert "With a subject heading: 1" in shown
    assert re.search(r"^200 +2 +2  \$a:2 \$f:1$", shown, re.M)


def test_iso_named_txt_stays_iso(cli, tmp_path):
    cli("convert", put(tmp_path, iso(), "in.txt"), "-o", tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_bytes() == iso()
