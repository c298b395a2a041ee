"""The jobs behind the deliveries pages. Checking keeps the indexed theses; exporting and publishing read them."""

import json
import os
import shutil
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from marcsubj.core.errors import InputError
from marcsubj.core.files import safe_output
from marcsubj.core.i18n import _
from marcsubj.server.deliveries import EXAMPLES_FILE, TABLES
from marcsubj.server.jobs.task import Result, Task
from marcsubj.suggest.proposal import DEFAULT_MIN_SCORE
from marcsubj.thesaurus.vocabulary import Vocabulary
from marcsubj.thesis.catalogue import Catalogue
from marcsubj.thesis.duplicates import Identity
from marcsubj.thesis.formats import FORMATS
from marcsubj.thesis.intake import BALANCE_LABELS, Intake, Logged, Settings, open_intake
from marcsubj.thesis.report import open_log, open_rejects
from marcsubj.thesis.spool import Entry, spool, unspool
from marcsubj.thesis.subjects import indexed
from marcsubj.thesis.writing import encoding_for, write_theses

_THESES, _WITHHELD, _LOG, _REJECTS, _OUTPUT = "theses.jsonl", "withheld.json", "log.csv", "rejects.txt", "output"
_MOST_EXAMPLES = 20


def check(task: Task) -> Result:
    examples: defaultdict[str, list[list[str]]] = defaultdict(list)
    with (
        tempfile.TemporaryDirectory(dir=task.folder) as unpacked,
        open_log(task.folder / _LOG) as write_log,
        open_rejects(task.folder / _REJECTS) as keep,
    ):

        def log(logged: Logged) -> None:
            write_log(logged)
            if len(shown := examples[(found := logged.finding).code]) < _MOST_EXAMPLES:
                shown.append([*logged[:3], found.field, found.detail, found.repair or ""])

        members = _unpack(task, Path(unpacked))
        tables = {role: path for role, _name, path in members if role in TABLES}
        chosen: dict[str, Any] = {name: task.options[name] for name in ("profile", "edition", "encoding")} | tables
        try:
            with open_intake(Settings(**chosen), log, task.progress) as intake:
                intake.on_rejected = keep
                _take(task, intake, [(path, name) for role, name, path in members if not role])
        except InputError as error:
            raise InputError(_by_own_names(str(error), members)) from error
    _save(task.folder / EXAMPLES_FILE, examples)
    files = {_LOG: _("findings and changes") + ".csv", _REJECTS: _("rejected records") + ".txt"}
    return {
        "sources": intake.balance(),
        "totals": {key: intake.total(key) for key in BALANCE_LABELS},
        "missing": intake.missing.most_common(),
        "findings": [[row.code, row.severity.value, *row[2:]] for row in intake.summary.by_frequency()],
        "files": {stored: name for stored, name in files.items() if (task.folder / stored).exists()},
    }


def export(task: Task) -> Result:
    to = task.options["to"]

    def refuse(entry: Entry, cause: str) -> None:
        task.warn(f"{entry.source}: {entry.place}: {_('rejected: {cause}', cause=cause)}")
        refused.append(entry.place)

    refused: list[str] = []
    entries = _kept(task, _("Writing theses"))
    write_theses(entries, task.folder / _OUTPUT, to, refuse, encoding_for(to, task.options["encoding"]))
    return {"refused": len(refused), "files": {_OUTPUT: f"{_('theses')}-{to}{FORMATS[to].suffixes[0]}"}}


def publish(task: Task) -> Result:
    catalogue = Catalogue(task.home)
    withheld = json.loads((task.store.folder(task.job.parent) / _WITHHELD).read_bytes())
    gone = catalogue.withdraw(map(Identity._make, withheld))
    new, replaced = catalogue.load(entry.thesis for entry in _kept(task, _("Publishing theses")))
    return {"new": new, "replaced": replaced, "gone": gone}


def _unpack(task: Task, folder: Path) -> list[tuple[str, str, Path]]:
    """Each file's role, name and path. Libraries may well call their files the same."""
    members: list[tuple[str, str, Path]] = []
    with zipfile.ZipFile(task.upload) as archive:
        for at, (role, name) in enumerate(task.options["members"]):
            path = folder / f"{at}.upload"
            with archive.open(str(at)) as member, safe_output(path) as stream:
                shutil.copyfileobj(member, stream)
            is_taken = any(name == other for _role, other, _path in members)
            members.append((role, f"{name} ({at + 1})" if is_taken else name, path))
    return members


def _by_own_names(message: str, members: list[tuple[str, str, Path]]) -> str:
    for _role, name, path in members:
        message = message.replace(os.fspath(path), name)
    return message


def _take(task: Task, intake: Intake, files: list[tuple[Path, str]]) -> None:
    min_score = DEFAULT_MIN_SCORE if task.options["suggest"] else None
    with Vocabulary.open(task.home, task.progress) as vocabulary:
        intake.take(files, lambda entries: indexed(entries, vocabulary, intake.record, min_score, 1, task.progress))
    with safe_output(task.folder / _THESES) as stream:
        for entry in intake.accepted():
            spool(stream, entry)
    _save(task.folder / _WITHHELD, intake.withheld)


def _save(path: Path, value: object) -> None:
    with safe_output(path) as stream:
        stream.write(json.dumps(value).encode())


def _kept(task: Task, stage: str) -> Iterator[Entry]:
    path = task.store.folder(task.job.parent) / _THESES
    size = path.stat().st_size
    with path.open("rb") as stream:
        for entry in unspool(stream):
            task.progress(stage, stream.tell(), size)
            yield entry
