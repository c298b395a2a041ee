import re

import pytest

from marcsubj.server.app import create_app


@pytest.fixture
def make_app():
    """`create_app`, closed after the test. Ask for `own_home` first if the test stores anything."""
    made = []

    def make(*arguments, **options):
        made.append(create_app(*arguments, **options))
        made[-1].testing = True
        return made[-1]

    yield make
    for app in made:
        close(app)


@pytest.fixture(scope="session")
def app(starter_home):
    """Shared, so that the model loads once. Tests store nothing in it."""
    app = create_app(starter_home)
    app.testing = True
    yield app
    close(app)


@pytest.fixture(scope="session")
def visit():
    """Gives an app's client that has opened a page in English, and sends its CSRF token with every request."""

    def open_client(app):
        client = app.test_client()
        page = client.get("/no-such-page?lang=en", headers={"Accept": "text/html"})
        client.environ_base["HTTP_X_CSRF_TOKEN"] = re.search(r'name="csrf-token" content="(.+?)"', page.text)[1]
        return client

    return open_client


@pytest.fixture
def client(app, visit):
    return visit(app)


def close(app):
    for extension in reversed(list(app.extensions.values())):
        if hasattr(extension, "close"):
            extension.close()
