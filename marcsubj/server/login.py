"""Signing in with the staff password."""

import re
import threading
import time
from collections import deque

from flask import Blueprint, current_app, redirect, render_template, request
from flask.typing import ResponseReturnValue

from marcsubj.core.i18n import _
from marcsubj.server.security import is_staff, sign_in, sign_out

_TRIES, _TRIES_SECONDS = 10, 60
_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x20\\]*")

blueprint = Blueprint("login", __name__)


class _Failures:
    """The recent wrong passwords of each address."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._recent: deque[tuple[float, str | None]] = deque()

    def count(self, address: str | None) -> int:
        while self._recent and time.monotonic() - self._recent[0][0] > _TRIES_SECONDS:
            self._recent.popleft()
        return sum(address == other for _when, other in self._recent)

    def add(self, address: str | None) -> None:
        self._recent.append((time.monotonic(), address))


@blueprint.get("/login")
def form() -> ResponseReturnValue:
    return _go_on() if is_staff() else render_template("login.html")


@blueprint.post("/login")
def submit() -> ResponseReturnValue:
    failures = current_app.extensions.setdefault("failed_logins", _Failures())
    with failures.lock:
        if failures.count(request.remote_addr) >= _TRIES:
            return render_template("login.html", error=_("Too many wrong passwords. Wait a minute.")), 429
        if sign_in(request.form.get("password", "")):
            return _go_on()
        failures.add(request.remote_addr)
    return render_template("login.html", error=_("That is not the staff password.")), 403


@blueprint.post("/logout")
def leave() -> ResponseReturnValue:
    sign_out()
    return redirect("/", 303)


def _go_on() -> ResponseReturnValue:
    target = request.args.get("next", "")
    return redirect(target if _OWN_PATH.fullmatch(target) else "/", 303)
