import http.client
import json
import re
import threading

import pytest

from marcsubj.core.errors import InputError
from marcsubj.server.listener import Listener
from marcsubj.server.transfers import safe_name

PAGE = {"Accept": "text/html"}
PASSWORD = "馆员 secret"
# Sign-in, and the Build page's calls, which store nothing. The exercises have rules of their own.
OPEN_TO_ALL = ("/log", "/workbench/", "/exercises")


def changing_routes(app):
    for rule in app.url_map.iter_rules():
        if not hasattr(app.view_functions[rule.endpoint], "is_public"):
            path = re.sub(r"<any\(['\"]?(\w+)[^>]*>", r"\1", rule.rule)
            yield from ((method, re.sub("<[^>]*>", "1", path)) for method in rule.methods - {"GET", "HEAD", "OPTIONS"})


@pytest.mark.parametrize("options", [{"host": "0.0.0.0"}, {"host": "::"}, {"host": ""}, {"names": ("marc.test",)}])
def test_an_app_for_other_computers_needs_a_password(make_app, options):
    with pytest.raises(InputError, match="MARCSUBJ_PASSWORD"):
        make_app(**options)


def test_serve_names_a_busy_port(cli, make_app):
    listener = Listener(make_app(), "127.0.0.1", 0)
    result = cli("serve", "--port", listener.port)
    listener.stop()
    listener.run()
    assert (result.code, result.err) == (2, f"marcsubj: port {listener.port} is in use; choose another with --port\n")


def test_every_change_needs_the_token(app):
    client = app.test_client()
    client.get("/")
    for method, path in changing_routes(app):
        for headers in ({}, {"X-CSRF-Token": "stale"}):
            assert client.open(path, method=method, headers=headers).status_code == 403, path


def test_every_change_needs_the_password_but_reading_does_not(make_app, visit):
    app = make_app(password=PASSWORD)
    client = visit(app)
    for method, path in changing_routes(app):
        if not path.startswith(OPEN_TO_ALL):
            assert client.open(path, method=method).status_code == 401, path
    assert [client.get(path).status_code for path in ("/", "/thesaurus", "/thesaurus/sources")] == [200, 200, 401]


def test_signing_in_leads_back_and_lasts_until_the_password_changes(make_app, visit):
    client = visit(make_app(password=PASSWORD))
    login = client.get("/thesaurus/add?label=x", headers=PAGE).location
    assert client.post(login, data={"password": "wrong"}).status_code == 403
    assert client.post(login, data={"password": PASSWORD}).location == "/thesaurus/add?label=x"
    assert client.get("/login?next=//elsewhere.test").location == "/"
    for password, status in ((PASSWORD, 200), ("another", 401), (PASSWORD, 200)):
        client.application = make_app(password=password)
        assert client.get("/thesaurus/add").status_code == status
    client.post("/logout")
    assert client.get("/thesaurus/add").status_code == 401


def test_ten_wrong_passwords_bring_a_pause(make_app, visit):
    client = visit(make_app(password=PASSWORD))
    statuses = [client.post("/login", data={"password": text}).status_code for text in [*"0123456789", PASSWORD]]
    assert statuses == [403] * 10 + [429]


@pytest.mark.parametrize(
    ("host", "alone", "shared"),
    [
        ("localhost:1", 200, 200),
        ("[::1]:1", 200, 200),
        ("192.0.2.1", 400, 200),
        ("MARC.test", 400, 200),
        ("other.test", 400, 400),
    ],
)
def test_the_host_header_is_checked(app, make_app, host, alone, shared):
    apps = app, make_app(password=PASSWORD, names=("marc.test",))
    assert [one.test_client().get("/", headers={"Host": host}).status_code for one in apps] == [alone, shared]


@pytest.mark.parametrize("path", ["/", "/thesaurus", "/thesaurus/add", "/workbench/choices?q=茶", "/missing"])
def test_pages_have_a_strict_policy_and_no_cors(client, path):
    response = client.get(path, headers=PAGE | {"Origin": "http://other.test"})
    assert response.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert "Access-Control-Allow-Origin" not in response.headers
    assert not re.search(r"<script(?![^>]* src=)|<style| style=| on\w+=|https?://", response.text)


def test_chinese_is_the_default_and_the_switch_is_kept(app):
    client = app.test_client()
    assert [client.get(path).json["detail"] for path in ("/missing", "/missing?lang=en", "/missing")] == [
        "此地址没有内容。",
        *["There is nothing at this address."] * 2,
    ]


def test_limits_give_413(client):
    for text in ("茶" * 100_001, "x" * 3_000_000):
        response = client.post("/workbench/sheet", json={"text": text})
        assert (response.status_code, response.content_type) == (413, "application/problem+json")


@pytest.mark.parametrize(
    ("path", "megabytes", "limit"), [("/workbench/sheet", 40, 2), ("/thesaurus/sources/learn", 600, 500)]
)
def test_a_huge_body_is_refused_before_it_is_sent(make_app, path, megabytes, limit):
    listener = Listener(make_app(), "127.0.0.1", 0)
    thread = threading.Thread(target=listener.run)
    thread.start()
    connection = http.client.HTTPConnection("127.0.0.1", listener.port, timeout=20)
    try:
        connection.request("POST", path, headers={"Content-Length": str(megabytes << 20)})
        problem = json.load(connection.getresponse())
    finally:
        connection.close()
        listener.stop()
        thread.join()
    assert (problem["status"], f" {limit} MB" in problem["detail"]) == (413, True)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("C:\\书目\\新书.iso", "新书.iso"),
        ("../..", "file"),
        ('a"\r\nb.csv', "a___b.csv"),
        ("NUL.txt", "_NUL.txt"),
        ("书" * 300 + ".iso", "书" * 58 + ".iso"),
    ],
)
def test_file_names_are_made_safe(given, kept):
    assert safe_name(given) == kept
