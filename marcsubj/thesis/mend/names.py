"""Names of people and institutions."""

import re
from collections.abc import Mapping

from marcsubj.core.data import read_table
from marcsubj.core.files import FilePath
from marcsubj.tables.cells import split_list
from marcsubj.tables.reading import open_table
from marcsubj.thesis.mend.text import HAN

# 正 also ends names: 李文正教授.
_FULL_RANK = rf"(?:(?<![{HAN}])正|(?<=[{HAN}]{{2}})正(?=高))?"
_RANK = (
    f"{_FULL_RANK}(?:教授级|研究员级|副|助理|特聘|客座|兼职|高级){{0,3}}"
    "(?:教授|研究员|研究馆员|院士|讲师|工程师|高工|主任医师|主任药师|农艺师|会计师|经济师|实验师|博士生导师|硕士生导师"
    "|编审|主治医师|兽医师|畜牧师|建筑师|博导|硕导|导师|老师|先生|博士后|博士)"
)
_TITLE = re.compile(rf"[(（]\s*(?:{_RANK}[、,，/ ]?){{1,4}}[)）]|(?<=[^;；、,，]){_RANK}")
_ROLE = re.compile(r"^(?:导师|指导[教老]师|作者)\s*[:：]|(?<=\S{2})\s+[著撰]$")
# What a title leaves between a name and its remark: `张三教授(某某大学)`.
_BEFORE_REMARK = re.compile(r"\s?;[;\s]{0,9}(?=[(（][^()（）]{1,40}[)）]\s*(?:[;；、,，]|$))")
_NO_NAME = re.compile(rf"[{HAN}]|[{HAN}]+(?:大学|学院|研究[所院]|公司)")
_BARE_TITLE = re.compile(_RANK)
_LATIN_TITLE = re.compile(r"\b(?:(?:Associate |Assoc\. )?Prof(?:essor\b|\.)|Dr\.)\s*")
_SEPARATOR = re.compile(rf"[;；、\n]|(?<=[{HAN}])\s*[,，/]|[,，/]\s*(?=[{HAN}])")
_CHINESE_NAME = re.compile(rf"[{HAN}?\s]+")
_DOUBLE_SURNAMES = frozenset(
    ("欧阳", "司马", "上官", "诸葛", "东方", "皇甫", "尉迟", "公孙", "令狐", "慕容", "司徒", "夏侯")
)
_LONGEST_SPELT_OUT = 3
_LONGEST_NAME = 4
# Shorter ones, such as 北大, also begin unrelated names.
_SHORTEST_PREFIX = 4
_INSTITUTION_COLUMNS = {"name": ("名称", "现名", "全称", "name"), "others": ("其他名称", "旧称", "简称", "other names")}


def split_people(text: str, *, spaces_divide: bool) -> list[str]:
    """Bare names. Supervisors are often parted by spaces alone; an author's name may hold one."""
    bare = _TITLE.sub(";", _LATIN_TITLE.sub("", _ROLE.sub("", text)))
    parts = _SEPARATOR.split(_BEFORE_REMARK.sub("", bare))
    names = [name for part in parts for name in _closed_up(part.strip(" ,，\u3000"), spaces_divide) if name]
    # `张三，教授`. With no other name, it may be one: 高工.
    return [name for name in names if not _BARE_TITLE.fullmatch(name)] or names


def is_doubtful(name: str) -> bool:
    """Names run together, a single character, or an institution."""
    is_run_together = len(name.split()) > _LONGEST_SPELT_OUT and _CHINESE_NAME.fullmatch(name)
    return bool(is_run_together or _NO_NAME.fullmatch(name))


def _closed_up(text: str, spaces_divide: bool) -> list[str]:
    pieces = text.split()
    if len(pieces) < 2 or not _CHINESE_NAME.fullmatch(text):
        return [" ".join(pieces)]
    if not spaces_divide:
        is_one_name = len("".join(pieces)) <= _LONGEST_NAME and (min(map(len, pieces)) == 1 or _is_surname(pieces[0]))
        return ["".join(pieces) if is_one_name else " ".join(pieces)]
    if sum(len(piece) == 1 for piece in pieces) > _LONGEST_SPELT_OUT:
        return [" ".join(pieces)]
    names: list[str] = []
    for piece in pieces:
        if names and _is_surname(names[-1]):
            names[-1] += piece
        else:
            names.append(piece)
    if len(names) > 1 and len(names[-1]) == 1:
        names[-2:] = ["".join(names[-2:])]
    return names


def _is_surname(piece: str) -> bool:
    return len(piece) == 1 or piece in _DOUBLE_SURNAMES


class Institutions:
    """Full, present names for short and former ones. The user's table comes before ours."""

    def __init__(self, own_table: FilePath | None = None) -> None:
        rows = [(row["name"], row["other names"].split(";")) for row in read_table("thesis/institutions.tsv")]
        if own_table:
            with open_table(own_table, _INSTITUTION_COLUMNS, required=_INSTITUTION_COLUMNS) as table:
                rows += [(row.get("name"), split_list(";".join(row.all("others")))) for row in table if row.get("name")]
        self._names: Mapping[str, str] = {other: name for name, others in rows for other in (*others, name)}
        self._longest = max(map(len, self._names))

    def full_name(self, text: str) -> str:
        """Also where a department follows: `中国农大生物学院`."""
        for end in range(min(len(text), self._longest), 0, -1):
            if text[:end] in self._names and (end >= _SHORTEST_PREFIX or end == len(text)):
                return self._names[text[:end]] + text[end:]
        return text
