import json

import pytest

from marcsubj.thesaurus.concept import Kind

AUTHORITIES = [
    [
        ("001", "S000001"),
        ("250", "  $a电子计算机"),
        ("250", "  $7ba$adian zi ji suan ji"),
        ("330", "1 $a兼指各型计算机。"),
        ("450", "  $a电脑"),
        ("450", "  $7ba$adian nao"),
        ("450", "  $8eng$aComputers"),
        ("550", "  $5g$a计算设备"),
        ("550", "  $5h$a微型计算机"),
        ("550", "  $5q$a计算器"),
        ("690", "  $a[TP38]"),
        ("690", "  $aTP3②"),
    ],
    [("001", "S000002"), ("200", " 1$a牛顿$c(Newton, Isaac$f1642-1727)")],
    [("200", " 0$a李白$f(701-762)")],
    [("200", " 0$a李白$f(1910-1949)")],
    [("210", "02$a北京大学$b图书馆")],
    [("215", "  $a某地")],
    [("250", "  $a新诗$y中国$z现代"), ("450", "  $a中国现代诗"), ("690", "  $aI226")],
    [("250", "  $a计算机教学"), ("310", "0 $a见$b电子计算机$b教学")],
]

PRINTED = """\
dian zi ji suan ji
电子计算机  TP3
Computers
  D 电脑
    计算机
  F ·微型计算机
    ··笔记本计算机
  C 计算器；维生素 C 缺乏
  注：兼指各型计算机。
电算机
  Y 电子计算机
计算机教学 Y 电子计算机＋教学

C++语言
  TP312
  属 程序语言
  Ｚ 语言*
"""

TURTLE = """\
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix : <http://example.org/cct/> .
:all a skos:ConceptScheme ; skos:prefLabel "词表"@zh .
:S000001 a skos:Concept ; skos:prefLabel "dian zi ji suan ji"@zh-pinyin, "电子计算机"@zh, "Computers"@en ;
  skos:altLabel "dian nao"@zh-pinyin ; xl:altLabel [ xl:literalForm "电脑"@zh ] ;
  skos:notation "TP3" ; skos:broader :S9 ; skos:narrower :S000002 .
:S000002 xl:prefLabel :label2 .
:label2 xl:literalForm "微型计算机"@zh-CN .
"""

RDF_XML = """<?xml version="1.0" encoding="GBK"?>
<!DOCTYPE rdf:RDF [{entities}]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:skos="http://www.w3.org/2004/02/skos/core#">
<skos:Concept rdf:about="http://example.org/S1"><skos:prefLabel xml:lang="zh">图书馆&x;</skos:prefLabel></skos:Concept>
</rdf:RDF>"""


def iso(records, record_type="x", encoding="gbk"):
    data = b""
    for fields in records:
        directory = body = b""
        for tag, text in fields:
            value = text.replace("$", "\x1f").encode(encoding) + b"\x1e"
            directory += f"{tag}{len(value):04}{len(body):05}".encode()
            body += value
        base = 25 + len(directory)
        data += f"{base + len(body) + 1:05}n{record_type}  j22{base:05}   450 ".encode() + directory + b"\x1e"
        data += body + b"\x1d"
    return data


def xml(records):
    def element(tag, text):
        if tag < "010":
            return f'<controlfield tag="{tag}">{text}</controlfield>'
        subfields = "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in text.split("$")[1:])
        return f'<datafield tag="{tag}" ind1="{text[0]}" ind2="{text[1]}">{subfields}</datafield>'

    bodies = ("".join(element(*field) for field in fields) for fields in records)
    leader = "<leader>00000nx  j2200000   450 </leader>"
    return "<collection>" + "".join(f"<record>{leader}{body}</record>" for body in bodies) + "</collection>"


pytestmark = pytest.mark.usefixtures("bare_home")


@pytest.mark.parametrize(("name", "write"), [("cct.iso", iso), ("cct.xml", xml)])
def test_authority_records(load, opened, name, write):
    result = load(write(AUTHORITIES), name, "--scheme", "cct")
    assert (result.code, "$5q" in result.err) == (0, True)
    vocabulary = opened()
    computer = vocabulary.lookup("电脑")
    assert (computer.entry_terms, computer.english, computer.pinyin) == (("电脑",), "Computers", "dian zi ji suan ji")
    assert (computer.broader, computer.narrower, computer.related) == (("计算设备",), ("微型计算机",), ("计算器",))
    assert (computer.classes, computer.scheme, computer.identifier) == (("TP3", "TP38"), "CCT", "S000001")
    assert computer.note == "兼指各型计算机。"
    assert vocabulary.lookup("牛顿").facts == {"qualifier": "Newton, Isaac", "dates": "1642-1727"}
    assert [person.facts["dates"] for person in vocabulary.meanings("李白")] == ["701-762", "1910-1949"]
    assert [vocabulary.lookup(text).kind for text in ("北京大学.图书馆", "某地")] == [Kind.BODY, Kind.PLACE]
    assert list(vocabulary.strings()) == [(("新诗", "中国", "现代"), ("I226",))]
    assert vocabulary.combination("中国现代诗") == ("新诗", "中国", "现代")
    assert vocabulary.combination("计算机教学") == ("电子计算机", "教学")


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_printed_entries(load, opened, encoding):
    assert load(PRINTED.replace("\n", "\r\n").encode(encoding), "词表.txt").code == 0
    vocabulary = opened()
    assert sorted(concept.label for concept in vocabulary.concepts()) == ["C++语言", "电子计算机", "笔记本计算机"]
    computer = vocabulary.lookup("电算机")
    assert computer.entry_terms == ("电脑", "计算机", "电算机")
    assert (computer.pinyin, computer.english, computer.classes) == ("dian zi ji suan ji", "Computers", ("TP3",))
    assert (computer.narrower, computer.related) == (("微型计算机",), ("计算器", "维生素 C 缺乏"))
    assert computer.note == "兼指各型计算机。"
    assert vocabulary.lookup("笔记本计算机").top == ("电子计算机",)
    assert vocabulary.combination("计算机教学") == ("电子计算机", "教学")
    language = vocabulary.lookup("C++语言")
    assert (language.classes, language.broader, language.top) == (("TP312",), ("程序语言",), ("语言",))


def test_skos_labels_by_exact_language_and_skos_xl(load, opened):
    result = load(TURTLE, "cct.ttl")
    assert (result.code, "outside the file, which are left out: 1" in result.err) == (0, True)
    computer, micro = opened().concepts()
    assert (computer.label, computer.entry_terms, computer.english) == ("电子计算机", ("电脑",), "Computers")
    assert (computer.pinyin, computer.identifier, computer.scheme) == ("dian zi ji suan ji", "S000001", "")
    assert (micro.label, micro.broader) == ("微型计算机", ("电子计算机",))


def test_rdf_xml_in_gbk_with_a_plain_entity(load, opened):
    assert load(RDF_XML.format(entities='<!ENTITY x "学">').encode("gbk"), "cct.rdf").code == 0
    assert [concept.label for concept in opened().concepts()] == ["图书馆学"]


def test_a_table_with_other_column_names_references_and_strings(load, opened):
    rows = [
        "本馆词表",
        "叙词\t同义词\t上位词\t用\t中图分类号\t编者",
        "图书馆\t书库；藏书楼|图书室自动化\t\t\tG25, ZT12\t某",
        "图书馆\t书楼\t文化机构",
        "图书室\t\t\t图书馆",
        "图书室自动化\t\t\t图书馆+自动化",
        "图书馆—中国\t\t\t\tG259.2",
        "Borel-Cantelli引理",
        "C++\t\t\t\tTP312",
        "C加加\t\t\tC++",
        "\t无主的同义词",
    ]
    result = load("\n".join(rows).encode("gbk"), "terms.txt", "--json")
    report = json.loads(result.out)
    assert (result.code, report["concepts"], report["repeats"], report["skipped"]) == (1, 3, 1, 1)
    assert report["dangling"] == ["文化机构", "自动化"]
    assert all(text in result.err for text in ("row 11", "编者"))
    vocabulary = opened()
    library = vocabulary.lookup("图书馆")
    assert (library.entry_terms, library.classes) == (("书库", "藏书楼", "书楼", "图书室"), ("G25",))
    assert (vocabulary.lookup("图书室自动化"), vocabulary.combination("图书室自动化")) == (None, ("图书馆", "自动化"))
    assert vocabulary.lookup("C加加").label == "C++"
    assert list(vocabulary.strings()) == [(("图书馆", "中国"), ("G259.2",))]


@pytest.mark.parametrize(
    "table",
    [
        "分类号,类名\nG254.2,主题法\nG254.24,叙词法\n",
        "G254.2 主题法\n  G254.24 叙词法\n",
        "G254.2\t主题法\nG254.24\t叙词法\n",
    ],
)
def test_a_clc_table_extends_the_outline(load, cli, table):
    assert "CLC classes: 2" in load(table).out
    path = json.loads(cli("thesaurus", "class", "G254.24", "--json").out)["path"]
    assert [entry["number"] for entry in path] == ["G", "G2", "G25", "G254", "G254.2", "G254.24"]
    assert path[-1]["caption"] == "叙词法"


def test_a_table_is_not_taken_for_printed_entries(load, opened):
    load("主题词,代\nC 语言,\n")
    assert [concept.label for concept in opened().concepts()] == ["C 语言"]


def test_a_clc_table_with_terms_classes_them(load, opened):
    load("分类号,类名,主题词\nG254.2,主题法,主题法；主题词表--编制\nG254.24,叙词法,主题法；叙词\n")
    vocabulary = opened()
    assert vocabulary.lookup("主题法").classes == ("G254.2", "G254.24")
    assert list(vocabulary.strings()) == [(("主题词表", "编制"), ("G254.2",))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("主题词,代\n", "no term"),
        ("题名,作者\n红楼梦,曹雪芹\n", "header"),
        ("just some\nwords\n", "header"),
        ("主题词\n图书馆\n档\ufffd馆\n", "damaged characters"),
        (iso(AUTHORITIES)[:-20], "damaged"),
        (xml(AUTHORITIES)[:-60], "damaged"),
        (iso([[("200", "1 $a红楼梦"), ("210", "  $a北京")]], "a"), "bibliographic"),
        (TURTLE[:-30], "damaged"),
        (TURTLE + ":a :b " + "[ :b " * 3000, "nested"),
        (RDF_XML.format(entities='<!ENTITY x SYSTEM "secret.txt">'), "entities"),
        (RDF_XML.format(entities='<!ENTITY y "ha"><!ENTITY x "&y;&y;">'), "entities"),
        (RDF_XML.format(entities="").replace("&x;", "<a>" * 500), "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.islower() and len(value) < 20 else "",
)
def test_a_bad_file_leaves_the_earlier_import_in_force(load, opened, content, cause):
    load("主题词\n档案馆\n")
    result = load(content)
    assert (result.code, result.out) == (2, "")
    assert all(text in result.err.splitlines()[-1].rpartition("terms.csv")[2] for text in (": ", cause))
    assert [concept.label for concept in opened().concepts()] == ["档案馆"]
