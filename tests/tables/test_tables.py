import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from marc.samples import put

from marcsubj.core.errors import InputError, OutputError
from marcsubj.tables.cells import split_list
from marcsubj.tables.reading import open_table
from marcsubj.tables.writing import open_table_writer

SYNONYMS = {"title": ["题名", "篇名", "标题"], "code": ["代码"]}
CLEAN = [("茶叶, 历史", "0710"), ("史学", "0149002517")]


def rows(path, warn=print):
    with open_table(path, SYNONYMS, required=["title"], warn=warn) as table:
        return [(row.get("title"), row.get("code")) for row in table]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        '题名,代码\n"茶叶, 历史",0710\n史学,0149002517',
        "新书目录\r\n\r\n篇名;代码;\r\n茶叶, 历史;0710;\r\n;;\r\n篇名;代码\r\n史学 ;0149002517\r\n",
        '标题\r代 码\t*標題（必填）\r="0710"\t茶叶, 历史\r0149002517\t史学\r',
        "sep=|\nTitle-题名|代码\n茶叶, 历史|0710\n史学|0149002517\n",
        "<html><style>td{}</style><table><tr><td colspan=3>新书<tr><th>架<th>题名<th>代码"
        "<tr><td rowspan=2>1<td><b>茶叶</b>,&nbsp;历史<td>0710<tr><td>史学<td>0149002517</table>",
        '<?xml version="1.0"?><Workbook xmlns="urn:x"><Table><Row><Cell ss:Index="2"><Data>题名</Data></Cell>'
        "<Cell><Data>代码</Data></Cell></Row><Row><Cell/><Cell><Data>茶叶, 历史</Data></Cell>"
        "<Cell><Data>0710</Data></Cell>"
        "</Row><Row><Cell/><Cell><Data>史学</Data></Cell><Cell><Data>0149002517</Data></Cell></Row></Table></Workbook>",
    ],
)
def test_untidy_tables_read_as_the_clean_one(tmp_path, text, encoding):
    messages = []
    assert rows(put(tmp_path, text.encode(encoding), "in.xls"), messages.append) == CLEAN
    assert messages == []


def test_data_on_a_later_sheet_with_row_numbers_and_unknown_columns(tmp_path):
    lines = [["新书"], [], ["题名", "日期", "代码"], ["茶叶", datetime.date(2008, 6, 23), 9787530012345]]
    path = workbook(tmp_path / "in.xlsx", notes=[["说明"]], data=lines)
    with open_table(path, SYNONYMS) as table:
        assert [table.header[at] for at in table.unknown_columns] == ["日期"]
        assert [(row.number, row.cells) for row in table] == [(4, ("茶叶", "2008-06-23", "9787530012345"))]


def test_an_excel_97_workbook():
    assert rows(Path(__file__).with_name("books.xls")) == [CLEAN[0], ("史学", "9787530012345")]


def test_another_sheet_of_data_is_not_passed_over_in_silence(tmp_path):
    messages = []
    rows(workbook(tmp_path / "in.xlsx", one=[["题名"], ["茶"]], two=[["题名"], ["酒"]]), messages.append)
    assert "only sheet one is read, not two" in messages[0]


def test_zeros_that_a_number_format_shows_are_read(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "in.xlsx", data=[["题名", "代码"], ["茶", 710]]))
    book["data"]["B2"].number_format = "0000"
    book.save(tmp_path / "in.xlsx")
    assert rows(tmp_path / "in.xlsx") == [("茶", "0710")]


def test_stray_quotes_swallow_no_rows(tmp_path):
    messages = []
    path = put(tmp_path, '题名,代码\n"茶"的故事,1\n"酒,2\n水,3\n', "in.csv")
    assert rows(path, messages.append) == [('"茶"的故事', "1"), ('"酒', "2"), ("水", "3")]
    assert len(messages) == 1 and "row 3" in messages[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("姓名,代码\n王,1", "no header row with the column 题名"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        ("题名\n" + "茶" * 200_000, "longer than"),
        ('{"a": 1}', "JSON, not a table"),
    ],
    ids=range(5),
)
def test_what_is_no_usable_table_is_refused(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        rows(put(tmp_path, data, "in.xlsx"))


@pytest.mark.parametrize(
    ("content", "cause"), [(b" " * (20 << 20), "unpacks to more"), (b"<!DOCTYPE x>", "entities")], ids=range(2)
)
def test_dangerous_workbooks_are_refused_unread(tmp_path, content, cause):
    path = workbook(tmp_path / "in.xlsx", data=[["题名"], ["茶"]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", content)
    with pytest.raises(InputError, match=cause):
        rows(path)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
@settings(max_examples=25)
@given(
    st.lists(
        st.lists(st.sampled_from([*"=+-@'\",;\n\t\x0b 0茶", "#N/A", "_x000B_"]), max_size=5).map("".join), max_size=9
    )
)
def test_written_text_reads_back_unchanged(tmp_path, suffix, texts):
    written = [("茶", text.strip()) for text in texts]
    with open_table_writer(tmp_path / f"out.{suffix}", ["题名", "代码"]) as writer:
        for row in written:
            writer.write(row)
    assert rows(tmp_path / f"out.{suffix}") == written


def test_nothing_written_is_a_formula(tmp_path):
    for name in ("out.csv", "out.xlsx"):
        with open_table_writer(tmp_path / name, ["=题名"]) as writer:
            writer.write(["=1+1", "-2", "@a", -0.5])
    assert (tmp_path / "out.csv").read_bytes().decode() == "\ufeff'=题名\r\n'=1+1,'-2,'@a,-0.5\r\n"
    header, cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [cell.data_type for cell in (header[0], *cells)] == ["s", "s", "s", "s", "n"]


def test_a_value_too_long_for_excel_is_not_cut(tmp_path):
    with pytest.raises(OutputError, match="32,767"), open_table_writer(tmp_path / "out.xlsx", ["题名"]) as writer:
        writer.write(["茶" * 40_000])
    assert list(tmp_path.iterdir()) == []


def test_lists():
    assert split_list("茶；;酒，水(冷,热); 1,3-丁二烯;茶;") == ["茶", "酒", "水(冷,热)", "1,3-丁二烯"]
    assert split_list("无") == []
