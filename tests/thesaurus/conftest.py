import pytest

from marcsubj.thesaurus.vocabulary import Vocabulary


@pytest.fixture
def bare_home(tmp_path, monkeypatch, cli):
    """An empty home with the starter vocabulary off."""
    monkeypatch.setenv("MARCSUBJ_HOME", str(tmp_path / "bare"))
    assert cli("thesaurus", "starter", "off").code == 0
    return tmp_path / "bare"


@pytest.fixture
def load(cli, tmp_path):
    """Import text or bytes as a file of this name."""

    def call(content, name="terms.csv", *options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return cli("thesaurus", "import", path, *options)

    return call


@pytest.fixture
def opened():
    """Open the vocabulary as it now is; it is closed when the test ends."""
    vocabularies = []

    def call():
        vocabularies.append(Vocabulary.open())
        return vocabularies[-1]

    yield call
    for vocabulary in vocabularies:
        vocabulary.close()
