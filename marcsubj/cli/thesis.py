"""`marcsubj thesis`"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from marcsubj.cli.console import Group, expand_wildcards, note, progress_bar, show, show_json
from marcsubj.cli.record_options import encoding_option, output_encoding_option
from marcsubj.core.errors import OutputError
from marcsubj.core.files import STANDARD_STREAM, safe_output, same_file
from marcsubj.core.findings import Severity
from marcsubj.core.i18n import N_, _
from marcsubj.suggest.proposal import DEFAULT_MIN_SCORE
from marcsubj.thesis.formats import FORMATS
from marcsubj.thesis.profiles import EDITIONS, PROFILES

if TYPE_CHECKING:
    from marcsubj.core.progress import Progress
    from marcsubj.thesis.intake import Intake, Logged
    from marcsubj.thesis.spool import Entry

Function = TypeVar("Function", bound=Callable[..., None])

# Below this many theses, starting more processes takes longer than it saves.
_MANY = 5000
_MOST_DEFAULT_JOBS = 2


def _stacked(*options: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


_rule_options = _stacked(
    click.option(
        "--profile",
        type=click.Choice(PROFILES),
        default=PROFILES[0],
        show_default=True,
        help=N_("The rules that say which elements are mandatory or repeatable."),
    ),
    click.option(
        "--edition", type=click.Choice(EDITIONS), help=N_("The discipline list. Otherwise each thesis's year decides.")
    ),
)
_intake_options = _stacked(
    click.argument("files", metavar="FILE...", nargs=-1, required=True),
    _rule_options,
    click.option("--mapping", metavar="FILE", help=N_("A table that gives the element of each unrecognised column.")),
    click.option("--institutions", metavar="FILE", help=N_("A table of further short and former institution names.")),
    click.option("--report", metavar="FILE", help=N_("Log every finding and change in this CSV or xlsx file.")),
    encoding_option,
)
_indexing_options = _stacked(
    click.option(
        "--no-suggest", is_flag=True, help=N_("Index the keywords, but propose no headings or class numbers.")
    ),
    click.option(
        "--min-score",
        metavar="X",
        type=click.FloatRange(min=0),
        default=DEFAULT_MIN_SCORE,
        show_default=True,
        help=N_("Write proposals that score at least this. 0 writes the best for every record."),
    ),
    click.option(
        "--jobs", metavar="N", type=click.IntRange(1, 60), help=N_("Processes to use. Chosen by the file's size.")
    ),
)


@click.group(
    "thesis",
    cls=Group,
    help=N_("Check, merge, convert and publish thesis metadata."),
    examples=["marcsubj thesis check a.xlsx b.txt c.xml", "marcsubj thesis merge a.xlsx b.txt c.xml -o all.xml"],
)
def command() -> None:
    pass


@command.command(
    help=N_(
        "List what is wrong with deliveries of theses, and what merging would change.\n\n"
        "Reads Excel, CSV, <REC> text, XML and CNMARC. Exits with 1 if there are errors."
    ),
    examples=["marcsubj thesis check a.xlsx b.txt", "marcsubj thesis check *.xml --profile cdls --report log.xlsx"],
)
@_intake_options
@click.option("--json", "as_json", is_flag=True, help=N_("Give the findings and the balance as JSON."))
def check(as_json: bool, **options: Any) -> None:
    found: list[dict[str, object]] = []

    def listen(logged: "Logged") -> None:
        if as_json:
            found.append(dict(zip(("source", "place", "title"), logged, strict=False)) | logged.finding.to_json())
        elif not options["report"]:
            show(_line(logged))

    with progress_bar() as progress, _intake(options, progress, listen) as intake:
        _take(intake, options)
    if as_json:
        summary = [row.to_json() for row in intake.summary.by_frequency()]
        show_json({"sources": intake.balance(), "summary": summary, "findings": found})
    else:
        show("\n" + _summary(intake))
    click.get_current_context().exit(int(bool(intake.summary.count(Severity.ERROR) or intake.total("rejected"))))


@command.command(
    help=N_(
        "Mend and index deliveries of theses, and write them as one file.\n\n"
        "Duplicates and theses that are not public are left out. Changes are logged in OUT.log.csv, and rejected "
        "records are kept in OUT.rejects."
    ),
    examples=["marcsubj thesis merge a.xlsx b.txt -o all.xlsx", "marcsubj thesis merge *.xml -o etd.xml --to etdms"],
)
@_intake_options
@click.option("-o", "--output", metavar="OUT", required=True, help=N_("The file to write, or - for standard output."))
@click.option("--to", type=click.Choice(list(FORMATS)), help=N_("The output format, if the suffix does not say it."))
@output_encoding_option
@_indexing_options
def merge(output: str, to: str | None, output_encoding: str | None, **options: Any) -> None:
    from marcsubj.thesis.report import open_rejects
    from marcsubj.thesis.writing import format_for, write_theses

    is_stream = output == STANDARD_STREAM or (Path(output).exists() and not Path(output).is_file())
    to = format_for(output, to or ("wht68" if output == STANDARD_STREAM else None))
    options["report"] = options["report"] or (None if is_stream else f"{output}.log.csv")
    rejects = f"{'marcsubj' if is_stream else output}.rejects"
    if any(same_file(rejects, name) for name in expand_wildcards(options["files"])):
        rejects += ".rejects"
    with (
        progress_bar() as progress,
        _intake(options, progress, outputs=[output]) as intake,
        open_rejects(rejects) as keep,
    ):
        intake.on_rejected = keep
        _take(intake, options)
        with _indexed(intake, options, progress) as entries:
            write_theses(entries, output, to, intake.reject_unwritable, output_encoding or "utf-8")
    _close(intake, options["report"])


@command.command(
    help=N_(
        "Mend and index deliveries of theses, and publish them in the web app's catalogue.\n\n"
        "A thesis that is there already is replaced, or taken out if it is now marked as not public."
    ),
    examples=["marcsubj thesis load all.xml", "marcsubj thesis load a.xlsx b.txt --report log.xlsx"],
)
@_intake_options
@_indexing_options
def load(**options: Any) -> None:
    from marcsubj.core.home import home_folder
    from marcsubj.thesis.catalogue import Catalogue

    catalogue = Catalogue(home_folder())
    with progress_bar() as progress, _intake(options, progress) as intake:
        _take(intake, options)
        withdrawn = catalogue.withdraw(intake.withheld)
        with _indexed(intake, options, progress) as entries:
            new, replaced = catalogue.load(entry.thesis for entry in entries)
    show(_("Published: {new} new, {replaced} replaced, {gone} taken out", new=new, replaced=replaced, gone=withdrawn))
    _close(intake, options["report"])


@command.command(
    help=N_("Write a blank Excel template with drop-down lists."),
    examples=["marcsubj thesis template -o blank.xlsx --edition 2011"],
)
@click.option("-o", "--output", metavar="OUT", required=True, help=N_("The file to write, or - for standard output."))
@_rule_options
def template(output: str, profile: str, edition: str | None) -> None:
    from marcsubj.thesis.template import write_template

    with safe_output(output) as stream:
        write_template(stream, profile, edition)


@contextmanager
def _intake(
    options: dict[str, Any],
    progress: "Progress",
    listen: "Callable[[Logged], None] | None" = None,
    outputs: Sequence[str] = (),
) -> "Iterator[Intake]":
    from marcsubj.thesis.intake import Settings, open_intake
    from marcsubj.thesis.report import open_log

    written = [*outputs, *filter(None, [options["report"]])]
    read = [*expand_wildcards(options["files"]), *filter(None, (options["mapping"], options["institutions"]))]
    for at, path in enumerate(written):
        if any(same_file(path, other) for other in (*read, *written[:at])):
            raise OutputError(_("{file}: the output would overwrite the input; choose another name", file=path))
    settings = Settings(*(options[name] for name in ("profile", "edition", "mapping", "institutions", "encoding")))
    with ExitStack() as files:
        listeners = [files.enter_context(open_log(options["report"]))] if options["report"] else []
        listeners.append(listen or _warn_of_file)

        def log(logged: "Logged") -> None:
            for listener in listeners:
                listener(logged)

        yield files.enter_context(open_intake(settings, log, progress))


def _take(intake: "Intake", options: dict[str, Any]) -> None:
    for name in expand_wildcards(options["files"]):
        intake.take(name)


@contextmanager
def _indexed(intake: "Intake", options: dict[str, Any], progress: "Progress") -> "Iterator[Iterator[Entry]]":
    from marcsubj.thesaurus.vocabulary import Vocabulary
    from marcsubj.thesis.indexing import indexed

    jobs = options["jobs"] or (min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS) if intake.total("accepted") > _MANY else 1)
    with Vocabulary.open(progress=progress) as vocabulary:
        yield indexed(intake, vocabulary, None if options["no_suggest"] else options["min_score"], jobs, progress)


def _warn_of_file(logged: "Logged") -> None:
    if not logged.place or logged.finding.code == "unwritable":
        note(_line(logged))


def _line(logged: "Logged") -> str:
    found = logged.finding
    repair = f" → {found.repair}" if found.repair else ""
    parts = logged.source, logged.place, f"{found.severity.label} [{found.code}]", found.field, found.message + repair
    return " ".join(": ".join(filter(None, parts)).splitlines())


def _summary(intake: "Intake") -> str:
    from marcsubj.thesis.intake import BALANCE_LABELS

    lines = [
        f"{row.total:>8}  {row.severity.label} [{row.code}] {_(row.title)}" for row in intake.summary.by_frequency()
    ]
    if intake.missing:
        lines.append(_("Missing: {counts}", counts=", ".join(f"{key} {n}" for key, n in intake.missing.most_common())))
    rows = intake.balance()
    if len(rows) > 1:
        rows.append({"source": _("All sources")} | {key: intake.total(key) for key in BALANCE_LABELS})
    sums = _("{read} read = {accepted} accepted + {duplicate} duplicate + {withheld} withheld + {rejected} rejected")
    return "\n".join([*lines, *(f"{row['source']}: {sums.format(**row)}" for row in rows)])


def _close(intake: "Intake", report: str | None) -> None:
    note(_summary(intake))
    note(
        _("Findings and changes are logged in {file}", file=report) if report else _("--report FILE logs each of them.")
    )
    click.get_current_context().exit(int(bool(intake.total("rejected"))))
