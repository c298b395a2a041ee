"""Real catalogue records and other projects' test files, where they lie beside the checkout."""

import subprocess

import pytest
from lxml import etree
from marc.samples import put, read

from marcsubj.core.errors import InputError


def test_real_files_pass_through_byte_for_byte(cli, shared):
    paths = sorted(shared.glob("records/*.iso"))
    assert paths
    for path in paths:
        assert cli("convert", path, "-o", "-").data == path.read_bytes()


@pytest.mark.parametrize("suffix", ["xml", "json", "mrk", "txt"])
def test_real_records_survive_a_round_trip(cli, shared, tmp_path, suffix):
    source, there = shared / "records/minguo.train.iso", tmp_path / f"there.{suffix}"
    cli("convert", source, "-o", there)
    back = cli("convert", there, "-o", "-", "--to", "iso", "--output-encoding", "gb18030").data
    assert back == source.read_bytes().replace(b"\x1d\r\n", b"\x1d")


@pytest.mark.parametrize(
    ("name", "schema"), [("records/minguo.train.iso", "marcxchange-1-1"), ("formats/pymarc/marc.dat", "MARC21slim")]
)
def test_xml_is_valid(cli, shared, name, schema):
    document = etree.fromstring(cli("convert", shared / name, "-o", "-", "--to", "xml").data)
    assert etree.XMLSchema(file=str(shared / f"formats/xsd/{schema}.xsd")).validate(document)


def test_yaz_reads_real_records_as_we_do(shared, tmp_path, yaz):
    source = shared / "records/nlc-general.dev.iso"
    theirs = subprocess.run([yaz, "-f", "gb18030", "-t", "utf-8", "-o", "marcxchange", source], capture_output=True)
    assert read(put(tmp_path, theirs.stdout, "theirs.xml"))[0] == read(source)[0]


@pytest.mark.parametrize("number", [0, 1, 2, 6, 7, 8, 9])
def test_yaz_test_files_read_as_yaz_expects(shared, number):
    ours, *expected = (read(shared / f"formats/yaz/marc{number}.{suffix}")[0] for suffix in ("marc", "xml", "json"))
    assert expected == [ours, ours]


def test_no_record_of_a_public_test_file_goes_missing(shared):
    refused = []
    for path in (*shared.glob("formats/pymarc/*.dat"), *shared.glob("formats/*/*.m*rc")):
        try:
            records, messages = read(path)
        except InputError:
            refused.append(path.name)
            continue
        assert len(records) + sum("rejected" in line for line in messages) >= path.read_bytes().count(b"\x1d")
    assert refused == ["1251.dat"]
