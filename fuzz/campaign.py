"""Fuzz one of the parsers with atheris (Linux and macOS; install the `fuzz` extra).

    python fuzz/campaign.py TARGET FOLDER [--seconds 600]

TARGET is a module in `targets/`. It has `seeds(scratch)`, which yields valid inputs, and `feed(data, scratch)`, which
may refuse an input with a MarcsubjError and asserts whatever must hold for the rest. One input for each other
exception, and for each stall, is kept in FOLDER/findings. The run goes on past them and then exits with 1.
"""

import argparse
import importlib
import os
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path
from types import ModuleType

import atheris

_STALL_SECONDS = 10


class Stall(BaseException):
    """Not an Exception, so that no parser can swallow it."""


class Campaign:
    def __init__(self, target: ModuleType, findings: Path, scratch: Path, seconds: float) -> None:
        from marcsubj.core.errors import MarcsubjError

        self._refusal = MarcsubjError
        self._target, self._findings, self._scratch = target, findings, scratch
        # Processor time, so that a busy machine does not shorten the run.
        self._end = time.process_time() + seconds
        self._inputs = self._refused = 0
        self._places: set[str] = set()

    def __call__(self, data: bytes) -> None:
        self._inputs += 1
        signal.setitimer(signal.ITIMER_VIRTUAL, _STALL_SECONDS)
        try:
            self._target.feed(data, self._scratch)
        except self._refusal:
            self._refused += 1
        except (Exception, Stall) as error:
            self._keep(data, error)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if time.process_time() > self._end:
            print(f"{self._inputs:,} inputs, {self._refused:,} refused, {len(self._places)} findings", flush=True)
            # libFuzzer takes any other way out for a crash.
            os._exit(bool(self._places))

    def _keep(self, data: bytes, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((frame for frame in reversed(frames) if "site-packages" not in frame.filename), frames[-1])
        place = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
        if place not in self._places:
            self._places.add(place)
            (self._findings / f"{place}.input").write_bytes(data)
            (self._findings / f"{place}.txt").write_text("".join(traceback.format_exception(error)), "utf-8", "replace")
            print(f"finding: {place}", flush=True)


def _stall(*_signal: object) -> None:
    raise Stall


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("target", choices=[path.stem for path in Path(__file__).with_name("targets").glob("[a-z]*.py")])
    parser.add_argument("folder", type=Path, help="holds the corpus, which a later run goes on from, and the findings")
    parser.add_argument("--seconds", type=float, default=600, help="of processor time")
    options = parser.parse_args()
    corpus, findings = options.folder / "corpus", options.folder / "findings"
    for folder in corpus, findings:
        folder.mkdir(parents=True, exist_ok=True)
    os.environ["MARCSUBJ_HOME"] = str(options.folder / "home")
    with atheris.instrument_imports(include=["marcsubj"]):
        target = importlib.import_module(f"targets.{options.target}")
    scratch = Path(tempfile.mkdtemp(dir=options.folder))
    for number, seed in enumerate(target.seeds(scratch)):
        (corpus / f"seed{number}").write_bytes(seed)
        # A seed that is refused would leave the run testing refusals alone.
        target.feed(seed, scratch)
    signal.signal(signal.SIGVTALRM, _stall)
    flags = ["-max_len=8192", "-verbosity=0", "-seed=1", "-timeout=100000", f"-artifact_prefix={findings}/"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], Campaign(target, findings, scratch, options.seconds))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
