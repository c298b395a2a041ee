from itertools import permutations

import pytest


def rotations(one, other):
    return [f"6060#@a{one}-{other}", f"6060#@a{other}-{one}"]


@pytest.mark.parametrize(
    ("main", "applied"),
    [
        ("乳腺增生", "针灸疗法"),
        ("桥梁", "维修"),
        ("某某剧", "艺术评论"),
        ("儿童图书馆", "图书馆目录"),
        ("化石", "三叠纪"),
    ],
)
def test_the_object_leads_in_either_order(fixed, main, applied):
    for lines in permutations(rotations(main, applied)):
        assert fixed(*lines) == [f"6060#@a{main}@x{applied}"]


@pytest.mark.parametrize(
    "terms", [("陶瓷", "茶叶"), ("热处理", "工具"), ("教育理论", "学前教育"), ("农村", "税收管理")]
)
def test_without_evidence_all_are_coded_and_a_warning_stays(checkers, record, fixed, terms):
    lines = rotations(*terms)
    coded = [line.replace("-", "@x") for line in lines]
    assert fixed(*lines) == coded
    (warning,) = [f for f in checkers["rulebook"].fix(record(*lines)).findings if f.code == "rotated-repeat"]
    assert (warning.severity, warning.certain, warning.field) == ("warning", False, coded[1])


@pytest.mark.parametrize(
    ("title", "others", "stays"),
    [
        ("茶叶漫谈", [], True),
        ("茶叶漫谈", ["6060#@a茶叶@x贮藏"], False),
        ("书", ["690##@aTS272.5", "6060#@a茶叶@x贮藏"], False),
        ("陶瓷漫谈", ["690##@aTS272.5", "6060#@a茶叶@x贮藏"], True),
    ],
)
def test_two_signs_in_the_record_settle_it_if_none_is_against(fixed, title, others, stays):
    after = fixed(*rotations("陶瓷", "茶叶"), *others, title=title)
    assert ("6060#@a茶叶@x陶瓷" in after, "6060#@a陶瓷@x茶叶" in after) == (True, stays)


def test_a_coded_field_with_the_worse_lead_displaces_nothing(fixed):
    after = fixed("6060#@a针灸疗法@x乳腺增生", "6060#@a乳腺增生-针灸疗法")
    assert after == ["6060#@a针灸疗法@x乳腺增生", "6060#@a乳腺增生@x针灸疗法"]


def test_a_field_of_another_tag_displaces_nothing(fixed):
    assert fixed("60102@a北京大学-管理", "6060#@a管理-北京大学") == ["60102@a北京大学@x管理", "6060#@a管理@x北京大学"]
