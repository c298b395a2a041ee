import json

import pytest


def hits(cli, query):
    return json.loads(cli("search", query, "--json").out)


@pytest.mark.parametrize(
    ("query", "label"),
    [
        ("茶", "茶叶"),
        ("馆学", "图书馆学"),
        *((f"维生素{letter}", f"维生素{letter}") for letter in "ABCDE"),
        ("Ｃ语言", "C语言"),
        ("R语言", "R语言"),
        ("C++", "C++语言"),
        *((query, "图书馆") for query in ("圖書館", "tushuguan", "tu shu guan", "tsg")),
        *((f"罗曼{dot}罗兰", "罗曼·罗兰") for dot in "·•.・"),
        *((query, "按摩疗法(中医)") for query in ("按摩疗法(中医)", "按摩疗法（中医）")),
    ],
)
def test_the_first_hit(cli, query, label):
    assert hits(cli, query)[0]["label"] == label


def test_an_entry_term_gives_its_preferred_term_and_the_reason(cli):
    first = hits(cli, "电脑")[0]
    assert (first["label"], first["why"]) == ("电子计算机", "entry term: 电脑 → 电子计算机")


def test_a_cue_leads_to_each_of_its_terms(cli):
    assert {"家庭教育", "哺育"} <= {hit["label"] for hit in hits(cli, "带娃")}


def test_query_syntax_is_plain_text(cli):
    assert hits(cli, "*") == hits(cli, '"') == []
    assert "Android" in [hit["matched"] for hit in hits(cli, "AND")]
