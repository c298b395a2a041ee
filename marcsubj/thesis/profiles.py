"""What a rule book requires of a thesis, from `thesis/profiles/`."""

from functools import cache
from typing import NamedTuple

from marcsubj.core.data import read_table

PROFILES = ("calis", "cdls", "wht68")
EDITIONS = ("1997", "2011", "2022")


class Requirement(NamedTuple):
    key: str
    column: str
    # M mandatory, R only warned of, MA mandatory if applicable, O optional.
    obligation: str
    repeatable: bool
    # What the rule book lets the system supply.
    default: str
    clause: str


@cache
def requirements(profile: str) -> tuple[Requirement, ...]:
    """One for each of the profile's columns, in its order."""
    return tuple(
        Requirement(
            row["key"],
            row["column"],
            row["obligation"],
            row["repeatable"] == "yes",
            row["default"],
            f"{profile.upper()} {row['clause']}",
        )
        for row in read_table(f"thesis/profiles/{profile}.tsv")
    )
