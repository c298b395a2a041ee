"""The two promises: what was released keeps working, and what it stored keeps opening.

Each folder named for a version was written by that release, and is never edited. It holds `interface.txt`, a data
folder as text in `home/`, files that users bring back in `kept/`, and codes and addresses in `facts.json`.

To add a release, install it in an environment of its own and run, with the test extra and Chromium at hand,

    python tests/released/freeze.py THAT/bin/marcsubj

Then commit the new folder; these tests find it by its name. If the release stores a new kind of thing, first make
freeze.py store one, and test it here for the releases that have it. Add to inputs/, but change nothing there.
"""

import base64
import json
import re
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest
from released.released_interface import NEEDS, interface

from marcsubj.exercises.marking import open_starter
from marcsubj.suggest.store import LearningStore

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/interface.txt")))
def release(request):
    return HERE / request.param


@pytest.fixture
def facts(release):
    return json.loads((release / "facts.json").read_bytes())


@pytest.fixture
def home(release, tmp_path, monkeypatch):
    """The release's data folder, in force."""
    home = tmp_path / "home"
    for frozen in filter(Path.is_file, (release / "home").rglob("*")):
        path = home / frozen.relative_to(release / "home")
        path.parent.mkdir(parents=True, exist_ok=True)
        if frozen.suffix == ".sql":
            with closing(sqlite3.connect(path.with_suffix(""))) as db:
                db.executescript(f"PRAGMA synchronous = OFF; BEGIN; {frozen.read_bytes().decode()} COMMIT;")
        elif frozen.suffix == ".base64":
            path.with_suffix("").write_bytes(base64.decodebytes(frozen.read_bytes()))
        else:
            path.write_bytes(frozen.read_bytes())
    monkeypatch.setenv("MARCSUBJ_HOME", str(home))
    return home


@pytest.fixture
def course_cache(starter_home, home):
    """Marking opens the starter vocabulary, which other tests have compiled already."""
    open_starter(starter_home).close()
    shutil.copytree(starter_home / "cache/course", home / "cache/course")


@pytest.fixture
def run(cli):
    def output_of(*words):
        result = cli(*words)
        assert result.code == 0, result.err
        return result.out

    return output_of


def lacking(text, *parts):
    return [part for part in parts if part not in text]


def finished(client, url):
    deadline = time.monotonic() + 120
    while "data-job=" in (page := client.get(url).text) and time.monotonic() < deadline:
        time.sleep(0.05)
    return page


def linked(client, page, name):
    return client.get(re.search(rf'href="([^"]+/files/{name})"', page)[1], buffered=True).text


def test_every_command_flag_route_key_and_signature_is_still_there(release, make_app):
    promised = set((release / "interface.txt").read_text("utf-8").splitlines())
    today = interface(make_app())
    assert sorted(line for line in promised - today if NEEDS not in line) == []
    assert sorted(line for line in today - promised if NEEDS in line and line.partition(NEEDS)[0] in promised) == []


def test_imports_and_local_terms(home, run):
    summary = json.loads(run("thesaurus", "info", "--json"))
    assert not summary["starter"]
    assert [source["name"] for source in summary["sources"]] == ["local", "classes.csv", "terms.csv"]
    assert not lacking(
        run("thesaurus", "show", "飞灯"), "云灯", "cloud lantern", "云上灯", "天灯", "灯彩", "J528.7", "纸扎的灯。"
    )
    assert not lacking(run("thesaurus", "show", "灯彩"), "水灯", "云灯工艺", "CT")
    assert not lacking(run("thesaurus", "class", "J528.7"), "灯彩艺术", "云灯")
    assert run("build", "雾岛", "云灯制作").strip() == "6060#@a云灯@x云灯工艺@y雾岛"
    assert run("build", "河灯").strip() == "6060#@a水灯"
    assert "1901-1980" in run("build", "甲乙")
    run("thesaurus", "export", "-o", home / "all.csv")
    assert not lacking((home / "all.csv").read_text("utf-8"), "云灯--雾岛", "J528.79")


def test_learnt_records_and_decisions(home, run):
    assert not lacking(run("learn"), "catalogue.csv: 2", "indexed.txt: 2", "reviews: 2")
    lessons = {lesson.book.title: lesson for lesson in LearningStore(home).records()}
    assert len(lessons) == 6
    decided = lessons["云灯图说"]
    assert (decided.book.abstract, decided.classes) == ("介绍各地的云灯。", ("J528.7",))
    assert [heading.subfields for heading in decided.headings] == [(("a", "云灯"), ("y", "雾岛"))]
    # A book that is not known again would be learnt twice, and a correction of it would not replace it.
    assert LearningStore(home).add("reviews", [decided]) == 0


def test_a_marked_report_and_settings_files(release, home, run):
    applied = run("enrich", INPUTS / "books.txt", "-o", "-", "--apply", release / "kept/report.csv")
    assert re.findall(r"^6.*\S", applied, re.M) == ["6060#@a云灯", "6060#@a灯彩@y雾岛"]
    assert run("build", "云灯", "--profile", INPUTS / "profile.json").startswith("6060#@a云灯@9")
    settings = "--to", "cadal", "--cadal-settings", INPUTS / "cadal-settings.txt"
    assert not lacking(run("convert", INPUTS / "books.txt", "-o", "-", *settings), "某某大学图书馆", "600 dpi")


def test_theses_written_earlier_and_their_tables(release, home, run):
    tables = "--mapping", INPUTS / "mapping.csv", "--institutions", INPUTS / "institutions.csv"
    files = release / "kept/merged.xml", INPUTS / "more-theses.csv"
    run("thesis", "merge", *files, *tables, "--no-suggest", "-o", home / "all.csv")
    first, second, third = (home / "all.csv").read_text("utf-8").splitlines()[1:]
    assert not lacking(first, "云灯纸材的耐火性研究", "张三", "云上灯", "比较了三种纸材。", "李四", "2008-06")
    assert not lacking(second + third, "灯彩骨架的受力分析", "雾岛竹材调查")
    assert "某某大学" in third


def test_results_an_exported_set_and_a_hand_in(release, course_cache, facts, run):
    grades = run("exercise", "gradebook", "--teacher-key", facts["teacher_key"]).splitlines()
    for name, total, *_rest in facts["grades"]:
        assert any(name in line and str(total) in line for line in grades), name
    for name, right in (("自学者", 1), ("练习者", 0)):
        progress = json.loads(run("exercise", "progress", "--name", name, "--json"))
        assert [row["right"] for row in progress if row["tried"]] == [right]
    kept = release / "kept"
    assert re.search("韩梅.*100", run("exercise", "mark", kept / "exported-set.csv", kept / "hand-in.csv"))


def test_the_server_goes_on_where_it_stopped(home, course_cache, facts, make_app, visit):
    client = visit(make_app(home))
    assert client.get_cookie(facts["cookie_name"]), "open pages would expire"
    assert not lacking(client.get("/thesaurus/sources").text, "已导入 classes.csv", "catalogue.csv：读取 2", "水灯")
    assert not lacking(client.get("/batch").text, facts["enrich"], facts["check"], facts["convert"])
    assert "=200  1\\$a灯彩小史" in linked(client, client.get(facts["convert"]).text, "records")

    for url, outcomes in facts["outcomes"].items():
        assert "records: " in client.get(url).text
        assert [[item["status"], item["lines"]] for item in client.get(f"{url}/items").json["items"]] == outcomes
    earlier = linked(client, client.get(facts["enrich"]).text, "records")
    client.post(f"{facts['enrich']}/items/4/accept", json={"lines": ["水灯"]})
    client.post(f"{facts['enrich']}/export")
    result = linked(client, finished(client, facts["enrich"]), "records")
    assert result.split() == [*earlier.split(), "6060#@a水灯"]
    finished(client, facts["interrupted"])
    (resumed,) = client.get(f"{facts['interrupted']}/items").json["items"]
    assert resumed["lines"] == ["6060#@a灯彩@y雾岛"]

    assert re.search(rf">{facts['month']}</td><td[^>]*>1</td><td[^>]*>1<", client.get("/theses/use").text)
    assert "云灯纸材的耐火性研究" in client.get("/theses?q=三种纸材&field=abstract").text
    assert not lacking(client.get("/theses/2").text, "灯彩骨架的受力分析", "王五", "某某大学", "分析了竹骨架。")
    assert not lacking(client.get(facts["delivery"]).text, "theses.csv", "2008年6月", "2 new")
    client.post(f"{facts['delivery']}/publish")
    assert "0 new, 2 replaced" in finished(client, facts["delivery"])

    client.post("/exercises/teacher/enter", data={"key": facts["teacher_key"]})
    assert not lacking(
        client.get("/exercises/teacher").text, "编目一班", "第一次作业", "李雷", "韩梅", "1 from your file"
    )
    assert 'title="6060#@a云灯@x雾岛"' in client.get(f"/exercises/teacher/work/{facts['work']}").text
    client.post("/exercises/join", data={"class": facts["class"], "name": "李雷", "return_code": facts["return_code"]})
    assert not lacking(client.get(f"/exercises/work/{facts['work']}/1").text, "6060#@a云灯@x雾岛", "先找主体。")
