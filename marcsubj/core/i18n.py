"""Messages in the user's language."""

import json
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).resolve().parent.parent / "locale" / "zh_CN"

_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """`zh` or `en`: the one in force, else the environment's, else the system's."""
    return _chosen.get() or ("zh" if _locale_name().lower().startswith(("zh", "chinese")) else "en")


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use one language in this thread for a while."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def _(message: str, /, **values: object) -> str:
    """Translate a message and fill its `{placeholders}`."""
    text = _chinese().get(message, message) if language() == "zh" else message
    return text.format(**values) if values else text


def N_(message: str) -> str:
    """Mark a message in a table; `_` translates it where it is shown."""
    return message


def _locale_name() -> str:
    for name in ("MARCSUBJ_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return value
    return _system_locale_name()


@cache
def _system_locale_name() -> str:
    name = ""
    if sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return name


@cache
def _chinese() -> dict[str, str]:
    messages: dict[str, str] = {}
    for path in sorted(CATALOGUES.glob("*.json")):
        messages |= json.loads(path.read_bytes())
    return messages
