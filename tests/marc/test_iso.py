import io
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from marc.samples import BOOK, GENERAL, MARC21_BOOK, MARC21_LEADER, iso, put, read, titled

from marcsubj.core.errors import InputError
from marcsubj.marc.reading import open_records
from marcsubj.marc.record import Field
from marcsubj.marc.writing import Outcome, open_writer

HEADING = Field.of("607", "  ", [("a", "福建")])


def change(source, output, edit, **options):
    with open_records(source) as reader, open_writer(output, reader, **options) as writer:
        return [writer.write(edit(record)) for record in reader], reader.tally


@pytest.mark.parametrize(
    "data",
    [
        iso() * 3,
        (iso(encoding="gbk") + b"\r\n") * 3 + b"\x1a",
        b"\xef\xbb\xbf" + iso() + b"\n" + iso() + b"\r\n\r\n" + iso() + b"  \x00\x00",
        iso(leader="nam0a22{base:05d}   45  ") * 3,
        iso([("-01", "x"), ("FMT", "BK"), ("001", "1"), ("001", "2"), ("200", "1 \x1fa\x1f"), ("CAT", "  \x1fa")]) * 3,
    ],
)
def test_an_unchanged_file_is_the_same_bytes_and_no_cause_for_a_warning(cli, tmp_path, data):
    result = cli("convert", put(tmp_path, data), "-o", tmp_path / "out.iso")
    assert (result.code, result.err) == (0, "3 records read, 3 written\n")
    assert (tmp_path / "out.iso").read_bytes() == data
    assert not (tmp_path / "out.iso.rejects").exists()


def test_fields_stored_out_of_order_follow_the_directory(tmp_path):
    data = b"00060nam0 2200049   450 001000200008200000800000\x1e1 \x1faTea\x1e7\x1e\x1d"
    assert read(put(tmp_path, data)) == ([[("001", "7"), ("200", "1 \x1faTea")]], [])


@pytest.mark.parametrize(
    "damaged",
    [
        iso(measure=lambda data: len(data.decode())),
        iso(measure=lambda data: len(data) - 1),
        b"00000" + iso()[5:],
        b"%05d" % (len(iso()) + 1) + iso()[5:],
        b"%05d" % (2 * len(iso())) + iso()[5:],
        iso()[:12] + b"00000" + iso()[17:],
        iso()[:-1],
        iso()[:-2] + b"\x1d",
    ],
)
def test_wrong_lengths_are_recovered_and_mended(cli, tmp_path, damaged):
    result = cli("convert", put(tmp_path, iso() + damaged + iso()), "-o", "-")
    assert (result.code, result.data) == (0, iso() * 3)
    assert f"record 2, offset {len(iso())}: wrong lengths" in result.err


@pytest.mark.parametrize(
    "junk", [iso()[:20], iso()[:60], iso()[:-9], "导出完毕 12345".encode(), b"\xff" * 1_100_000], ids=len
)
@pytest.mark.parametrize("at", [1, 2])
def test_whatever_is_no_whole_record_goes_to_the_reject_file(cli, tmp_path, junk, at):
    source = put(tmp_path, iso() * at + junk + iso() * (2 - at))
    result = cli("convert", source, "-o", tmp_path / "out.iso")
    assert result.code == 1
    assert f"offset {len(iso()) * at}" in result.err
    assert (tmp_path / "out.iso").read_bytes() == iso() * 2
    assert (tmp_path / "out.iso.rejects").read_bytes() == junk


def test_records_across_the_edges_of_read_blocks(cli, tmp_path):
    data = (iso([*BOOK, ("330", "  \x1fa" + "茶" * 3000)]) + b"\r\n") * 700
    assert cli("convert", put(tmp_path, data), "-o", "-").data == data


@pytest.mark.parametrize("text", ["１　\x1fa茶", "\x1fa茶", "1 \x1fa茶\x1f编辑", "  非\x1fa茶"])
def test_odd_indicators_and_codes_are_kept_with_a_warning(tmp_path, text):
    records, messages = read(put(tmp_path, iso([*BOOK, ("712", text)], "gbk")))
    assert records == [[*BOOK, ("712", text)]]
    assert len(messages) == 1 and "field 712" in messages[0]


def test_a_changed_record_keeps_the_bytes_and_order_of_its_other_fields(tmp_path):
    # The Windows euro sign and half a character would not survive decoding and encoding.
    odd = [("010", b"  \x1fd\x8012"), ("905", b"  \x1fa\xd6\xd0\xb9"), ("801", " 0\x1faCN")]
    source = put(tmp_path, iso([*BOOK, *odd], "gbk") + b"\r\n")
    outcomes, _ = change(source, tmp_path / "out.iso", lambda record: record.adding([HEADING]))
    assert outcomes == [Outcome.WRITTEN]
    assert (tmp_path / "out.iso").read_bytes() == iso([*BOOK[:4], HEADING, BOOK[4], *odd], "gbk") + b"\r\n"


@pytest.mark.parametrize(
    "added", [[Field("330", "  \x1fa" + "x" * 9995)], [Field("330", "x" * 9000)] * 12, [Field("606", "0 \x1fa𠮷")]]
)
def test_a_change_that_does_not_fit_leaves_the_record_as_it_came(tmp_path, added):
    source = put(tmp_path, iso(encoding="gbk"))
    outcomes, tally = change(source, tmp_path / "out.iso", lambda record: record.adding(added))
    assert (outcomes, tally.exit_code) == ([Outcome.KEPT], 1)
    assert (tmp_path / "out.iso").read_bytes() == source.read_bytes()


def test_the_longest_field_that_fits_is_written(tmp_path):
    longest = Field("950", "  \x1fa" + "x" * 9994)
    change(put(tmp_path, iso()), tmp_path / "out.iso", lambda record: record.adding([longest]))
    assert (tmp_path / "out.iso").read_bytes() == iso([*BOOK, longest])


def test_a_record_that_outgrows_the_format_in_utf8_is_rejected_whole(cli, tmp_path):
    long = iso([*BOOK, ("330", "  \x1fa" + "茶" * 4000)], "gbk") + b"\r\n"
    source = put(tmp_path, long + iso(encoding="gbk"))
    result = cli("convert", source, "-o", tmp_path / "out.iso", "--output-encoding", "utf-8")
    assert result.code == 1
    assert "record 1 (0001)" in result.err and "XML" in result.err
    assert (tmp_path / "out.iso.rejects").read_bytes() == long
    assert len(read(tmp_path / "out.iso")[0]) == 1


def test_conversion_to_utf8_says_so_in_100(cli, tmp_path):
    result = cli("convert", put(tmp_path, iso(encoding="gbk") + b"\r\n"), "-o", "-", "--output-encoding", "UTF8")
    assert result.data == iso([BOOK[0], ("100", GENERAL.replace("0120", "50  ")), *BOOK[2:]]) + b"\r\n"


def test_marc21_says_so_in_the_leader(cli, tmp_path):
    source = put(tmp_path, iso([*MARC21_BOOK, ("500", b"  \x1faCaf\xe2e")], leader=MARC21_LEADER))
    expected = iso([*MARC21_BOOK, ("500", "  \x1faCafe\u0301")], leader="nam a22{base:05d} a 4500")
    assert cli("convert", source, "-o", "-", "--output-encoding", "utf-8").data == expected


def test_a_failed_run_leaves_nothing_behind(tmp_path):
    source = put(tmp_path, b"junk" + iso())
    with pytest.raises(ZeroDivisionError):
        change(source, tmp_path / "out.iso", lambda record: 1 / 0)
    assert list(tmp_path.iterdir()) == [source]


def test_without_a_path_everything_is_counted_and_nothing_stored(tmp_path):
    source = put(tmp_path, iso() + b"junk")
    _, tally = change(source, None, lambda record: record)
    assert (tally.written, tally.rejected, list(tmp_path.iterdir())) == (1, 1, [source])


def test_the_input_is_never_the_output(cli, tmp_path):
    source = put(tmp_path, iso(encoding="gbk"))
    assert cli("convert", source, "-o", source, "--output-encoding", "utf-8").code == 2
    assert source.read_bytes() == iso(encoding="gbk")


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(titled("茶叶", "gbk"))))
    assert "$a茶叶" in cli("dump", "-").out


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), ("随便写的几句话", "plain or delimited text"), ("<a/>", "XML"), (bytes(range(256)), "binary")],
)
def test_a_file_of_something_else_is_named_for_what_it_is(cli, tmp_path, data, cause):
    result = cli("convert", put(tmp_path, data, "in.dat"), "-o", tmp_path / "out.iso")
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert cause in result.err
    assert not (tmp_path / "out.iso").exists()


@given(st.integers(0, len(iso()) - 1), st.integers(0, 40), st.binary(max_size=6))
def test_damage_to_one_record_spares_its_neighbours(tmp_path, at, lost, noise):
    middle = iso()[:at] + noise + iso()[at + lost :]
    records, messages = read(put(tmp_path, iso() + middle + iso()))
    assert records[0] == records[-1] == BOOK
    assert len(records) == 3 or messages or not middle.strip(b"\r\n\x00\x1a ")


def test_a_file_with_no_whole_record_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no whole record"):
        read(put(tmp_path, iso()[:-9]))
