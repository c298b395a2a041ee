import datetime
import io

import openpyxl
import pytest

from marcsubj.thesis.catalogue import Catalogue


@pytest.fixture
def published(own_home):
    theses = [{"title": [f"水稻研究{number}"], "creator": ["张三"], "granted": ["2001"]} for number in range(25)]
    odd = {
        "title": ["<script>甲</script>CO<SUB>2</SUB>"],
        "creator": ["李四"],
        "identifier.URI": ["javascript:void(0)"],
    }
    Catalogue(own_home).load([odd, *theses])
    return own_home


def test_pages_counts_and_removal(published, make_app, visit):
    client = visit(make_app(published))
    assert client.get("/theses?q=水稻").text.count("水稻研究") == 20
    assert client.get("/theses?q=水稻&page=2").text.count("水稻研究") == 5
    page = client.get("/theses/1").text
    assert "&lt;script&gt;甲&lt;/script&gt;CO<SUB>2</SUB>" in page
    assert 'href="javascript' not in page
    assert Catalogue(published).use_by_month() == [(f"{datetime.date.today():%Y-%m}", 1, 1)]
    assert client.post("/theses/1/remove").status_code == 303
    assert [client.get(f"/theses/{number}").status_code for number in (1, 10**30)] == [404, 404]
    assert openpyxl.load_workbook(io.BytesIO(client.get("/theses/deliveries/template").data)).active.max_column == 34


def test_readers_search_and_only_staff_change(published, make_app, visit):
    client = visit(make_app(published, password="a staff password"))
    assert [client.get(path).status_code for path in ("/theses?q=水稻", "/theses/1")] == [200, 200]
    refused = client.get("/theses/deliveries"), client.get("/theses/use"), client.post("/theses/1/remove")
    assert [response.status_code for response in refused] == [401] * 3
