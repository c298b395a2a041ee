"""The accepted theses of an intake, indexed."""

from collections.abc import Iterator

from marcsubj.core.i18n import _
from marcsubj.core.progress import Progress, silent
from marcsubj.enrich.policy import Policy
from marcsubj.headings.profile import Profile
from marcsubj.thesaurus.vocabulary import Vocabulary
from marcsubj.thesis.intake import Fate, Intake
from marcsubj.thesis.spool import Entry
from marcsubj.thesis.subjects import with_preferred_terms, with_proposals

_REPORT_EVERY = 500


def indexed(
    intake: Intake, vocabulary: Vocabulary, min_score: float | None, jobs: int = 1, progress: Progress = silent
) -> Iterator[Entry]:
    """With no `min_score`, keywords are indexed but nothing is proposed."""
    profile, total = Profile(), intake.total(Fate.ACCEPTED)
    entries = with_preferred_terms(intake.accepted(), vocabulary, profile, intake.record)
    if min_score is not None and total:
        policy = Policy(profile, min_score, also_indexed=True)
        entries = with_proposals(entries, vocabulary, policy, intake.record, jobs, progress)
    for done, entry in enumerate(entries, 1):
        if not done % _REPORT_EVERY:
            progress(_("Indexing theses"), done, total)
        yield entry
