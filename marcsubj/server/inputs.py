"""JSON bodies, and values of the right type and size from them."""

import json
import re
from collections.abc import Mapping
from typing import Any, TypeVar

from flask import abort, request

from marcsubj.core.errors import InputError
from marcsubj.core.i18n import _

MAX_TEXT_LENGTH = 100_000

_SURROGATE = re.compile(r"[\ud800-\udfff]")

Item = TypeVar("Item")


def json_body() -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise InputError(_("The request's body must be a JSON object."))
    return body


def text_in(values: Mapping[str, Any], name: str, longest: int = MAX_TEXT_LENGTH) -> str:
    """From a JSON object, a form or a query; empty if it is missing."""
    text = values.get(name, "")
    if not isinstance(text, str) or _SURROGATE.search(text):
        raise _wrong_type(name)
    if len(text) > longest:
        abort(413, _("{name} is too long: the limit is {limit}.", name=name, limit=longest))
    return text


def list_in(values: Mapping[str, Any], name: str, kind: type[Item], longest: int) -> list[Item]:
    """Empty if it is missing."""
    items = values.get(name, [])
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise _wrong_type(name)
    if len(items) > longest:
        abort(413, _("{name} is too long: the limit is {limit}.", name=name, limit=longest))
    if any(isinstance(item, str) and _SURROGATE.search(item) for item in items):
        raise _wrong_type(name)
    return items


def _wrong_type(name: str) -> InputError:
    return InputError(_("{name} has a value of the wrong type.", name=name))
