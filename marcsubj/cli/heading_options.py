"""Options of the commands that make or judge headings."""

import click

from marcsubj.core.i18n import N_
from marcsubj.suggest.proposal import DEFAULT_MIN_SCORE

profile_option = click.option(
    "--profile",
    metavar="NAME",
    default="rulebook",
    envvar="MARCSUBJ_PROFILE",
    help=N_("Agency profile: rulebook (the default), nlc, calis, or a JSON file."),
)
min_score_option = click.option(
    "--min-score",
    metavar="X",
    type=click.FloatRange(min=0),
    default=DEFAULT_MIN_SCORE,
    show_default=True,
    help=N_("Write proposals that score at least this. 0 writes the best for every record."),
)
