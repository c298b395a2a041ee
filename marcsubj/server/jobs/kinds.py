"""The kinds of job.

To add one, write `def run(task: Task) -> Result` (see `task.py`) and name it in `KINDS`. Then, in a view, with
`runner` from `views.py`:

    job = runner().submit("kind", upload.filename, {"option": 1}, upload.stream)
    runner().store.get(job.id)    # state, progress, result or error; a page polls GET /jobs/<id> for the same

The function runs in a process of its own, in the language of the request. If the server stops meanwhile it is run
again from the start, so it must be safe to repeat.
The runner's `listeners` are told in the server of each job that ends.
"""

from enum import Enum
from typing import NamedTuple


class Lane(str, Enum):
    """The jobs of a lane run one at a time, in order. There are two so that a download need not wait for a long run."""

    SLOW = "slow"
    QUICK = "quick"


class Kind(NamedTuple):
    # `module:function`, imported only by the process that runs it.
    work: str
    lane: Lane = Lane.SLOW


# The keys are stored, so a released one never changes.
KINDS = {
    "enrich": Kind("marcsubj.server.jobs.scanning:enrich"),
    "check": Kind("marcsubj.server.jobs.scanning:check", Lane.QUICK),
    "convert": Kind("marcsubj.server.jobs.exporting:run", Lane.QUICK),
    "vocabulary": Kind("marcsubj.server.source_jobs:import_vocabulary"),
    "index": Kind("marcsubj.server.source_jobs:index", Lane.QUICK),
    "learn": Kind("marcsubj.server.source_jobs:learn"),
    "export": Kind("marcsubj.server.jobs.exporting:run", Lane.QUICK),
    "thesis-check": Kind("marcsubj.server.delivery_jobs:check"),
    "thesis-export": Kind("marcsubj.server.delivery_jobs:export", Lane.QUICK),
    "thesis-publish": Kind("marcsubj.server.delivery_jobs:publish", Lane.QUICK),
}
