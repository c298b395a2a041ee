import csv
import datetime

import openpyxl
import pytest
from marc.samples import BOOK, MARC21_BOOK, MARC21_LEADER, iso, put, read

from marcsubj.marc.notation import format_field, parse_field
from marcsubj.marc.record import Field
from marcsubj.tables.records import read_records, write_records

ADDED = [parse_field("6060#@a茶叶@y中国"), parse_field("690##@aTS971@v5")]


def add_headings(source, output):
    with read_records(source) as reader, write_records(output, reader) as writer:
        for record in reader:
            writer.write(record.adding(ADDED) if record.tagged("200") else record)


def cells(path, encoding="utf-8-sig"):
    with path.open(encoding=encoding, newline="") as stream:
        return list(csv.reader(stream))


def test_a_row_becomes_a_record(tmp_path):
    text = (
        "记录号,书名,作者,ISBN,出版社,出版年,摘要,主题,关键词,分类号\n"
        '007,茶 = Tea : 一部历史,王著,306406152,茶社,2020,讲茶。,"茶叶 -- 中国\n茶文化",绿茶；红茶；,TS971;K2\n'
    )
    (record,), messages = read(put(tmp_path, text, "in.csv"))
    assert messages == []
    assert [format_field(Field(*field)) for field in record] == [
        "001 007",
        "010##@a0306406152",
        "2001#@a茶@dTea@e一部历史@f王著",
        "210##@c茶社@d2020",
        "330##@a讲茶。",
        "6060#@a茶叶--中国",
        "6060#@a茶文化",
        "6100#@a绿茶@a红茶",
        "690##@aTS971",
        "690##@aK2",
    ]


@pytest.mark.parametrize("isbn", ["9.78753E+12", "9787530000000"])
def test_an_isbn_that_excel_rounded_is_reported_and_not_used(tmp_path, isbn):
    records, messages = read(put(tmp_path, f"题名,ISBN\n茶,{isbn}\n", "in.csv"))
    assert records == [[("200", "1 \x1fa茶")]]
    assert "row 2" in messages[0] and "lost" in messages[0]


@pytest.mark.parametrize("isbn", ["9787530012345.0", "9.787530012345E+12", "９７８７５３００１２３４５"])
def test_an_isbn_with_all_its_digits_is_read_in_any_form(tmp_path, isbn):
    assert read(put(tmp_path, f"题名,ISBN\n茶,{isbn}\n", "in.csv"))[0][0][0] == ("010", "  \x1fa9787530012345")


def test_a_sheet_comes_back_with_its_own_rows_and_columns_plus_headings(tmp_path):
    source = put(tmp_path, "架号,书名,备考\n01,茶 : 历史,=旧\n02,,缺书名\n".encode("gbk"), "in.csv")
    add_headings(source, tmp_path / "out.csv")
    assert cells(tmp_path / "out.csv", "gbk") == [
        ["架号", "书名", "备考", "主题", "主题字段", "中图分类号"],
        ["01", "茶 : 历史", "'=旧", "茶叶 -- 中国", "6060#@a茶叶@y中国", "TS971"],
        ["02", "", "缺书名", "", "", ""],
    ]
    assert ADDED[0] in read(tmp_path / "out.csv")[0][0]


def test_headings_join_those_in_the_sheet_and_numbers_stay_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["题名", "主题词", "定价", "到馆"])
    book.active.append(["茶", "茶文化 -- 研究", 12.5, datetime.datetime(2024, 1, 2)])
    book.save(tmp_path / "in.xlsx")
    add_headings(tmp_path / "in.xlsx", tmp_path / "out.xlsx")
    _, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert row[:4] == ("茶", "茶文化 -- 研究\n茶叶 -- 中国", 12.5, datetime.datetime(2024, 1, 2))


def test_an_edited_heading_outranks_its_stale_coded_form(tmp_path):
    source = put(tmp_path, "题名,主题,主题字段\n茶,绿茶 -- 中国,6060#@a茶叶@y中国\n", "in.csv")
    assert read(source)[0][0][1:] == [("606", "0 \x1fa绿茶--中国")]


def test_convert_adds_no_columns_to_a_sheet(cli, tmp_path):
    cli("convert", put(tmp_path, "书名\t架号\n茶\t01\n", "in.tsv"), "-o", tmp_path / "out.csv")
    assert cells(tmp_path / "out.csv") == [["书名", "架号"], ["茶", "01"]]


def test_chosen_fields(cli, tmp_path):
    cli("convert", put(tmp_path, iso()), "-o", tmp_path / "out.csv", "--fields", "001,200$a,606ay,690,300a")
    assert cells(tmp_path / "out.csv")[1] == ["0001", "中国茶叶史", "茶叶\n中国", "690##@aTS971@v5", ""]


def test_a_list_of_books_keeps_titles_and_coded_headings(cli, tmp_path):
    indexed = [*BOOK, *[("606", f"0 \x1fa茶{number}") for number in range(9)]]
    source = put(tmp_path, iso(indexed) + iso(MARC21_BOOK, leader=MARC21_LEADER))
    cli("convert", source, "-o", tmp_path / "out.csv")
    chinese, western = read(tmp_path / "out.csv")[0]
    assert set(indexed) - set(chinese) == {BOOK[1], BOOK[4]}
    assert western == [("001", "m1"), ("200", "1 \x1faTea\x1ffA. Smith.")]


def test_real_sheets_come_back_cell_for_cell(cli, shared, tmp_path):
    source = shared / "records/nlc-2018.dev.csv"
    cli("convert", source, "-o", tmp_path / "out.xlsx")
    cli("convert", tmp_path / "out.xlsx", "-o", tmp_path / "out.csv")
    assert cells(tmp_path / "out.csv") == cells(source)
