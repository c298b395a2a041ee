import pytest

from marcsubj.headings.check.checker import Checker
from marcsubj.headings.profile import load_profile, profile_names
from marcsubj.marc.notation import format_field, parse_field
from marcsubj.marc.record import CNMARC_LEADER, Field, Record
from marcsubj.thesaurus.vocabulary import Vocabulary


@pytest.fixture(scope="session")
def vocabulary(starter_home):
    with Vocabulary.open(starter_home) as opened:
        yield opened


@pytest.fixture(scope="session")
def checkers(vocabulary):
    return {name: Checker(vocabulary, load_profile(name)) for name in profile_names()}


@pytest.fixture(scope="session")
def record():
    def make(*lines, title="书"):
        fields = [line if isinstance(line, Field) else parse_field(line) for line in (f"2001#@a{title}", *lines)]
        return Record(CNMARC_LEADER, tuple(fields), 1)

    return make


@pytest.fixture(scope="session")
def codes(checkers, record):
    """The codes of a record's errors and warnings."""

    def check(*lines, profile="rulebook", title="书"):
        findings = checkers[profile].check(record(*lines, title=title))
        return [found.code for found in findings if found.severity != "note"]

    return check


@pytest.fixture(scope="session")
def fixed(checkers, record):
    """A record's fields after repair, which a second run must leave alone."""

    def fix(*lines, profile="rulebook", title="书"):
        result = checkers[profile].fix(record(*lines, title=title)).record
        assert checkers[profile].fix(result).record is result
        return [format_field(field) for field in result.fields[1:]]

    return fix
