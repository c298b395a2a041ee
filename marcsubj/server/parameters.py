"""Numbers and choices from a query, a form or a JSON object."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from marcsubj.core.errors import InputError
from marcsubj.core.i18n import _
from marcsubj.server.inputs import text_in

# The largest that SQLite and JavaScript both hold.
LARGEST = 2**53

Number = TypeVar("Number", int, float)


def number_in(values: Mapping[str, Any], name: str, default: Number, least: float, most: float = LARGEST) -> Number:
    """Of the default's type."""
    if (given := values.get(name)) in (None, ""):
        return default
    with suppress(ValueError):
        if least <= (number := type(default)(str(given))) <= most:
            return number
    if isinstance(default, int):
        raise InputError(_("{name} must be a whole number from {least} to {most}.", name=name, least=least, most=most))
    raise InputError(_("{name} must be a number from {least} to {most}.", name=name, least=least, most=most))


def choice_in(values: Mapping[str, Any], name: str, choices: Collection[str]) -> str | None:
    """None if it is missing or empty."""
    if (given := text_in(values, name)) and given not in choices:
        raise InputError(_("{name} must be one of: {choices}", name=name, choices=", ".join(choices)))
    return given or None


def required_in(values: Mapping[str, Any], name: str) -> str:
    if not (text := text_in(values, name)).strip():
        raise InputError(_("{name} is missing or empty.", name=name))
    return text
