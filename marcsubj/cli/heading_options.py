"""Options of the commands that make or judge headings."""

import click

from marcsubj.core.i18n import N_

profile_option = click.option(
    "--profile",
    metavar="NAME",
    default="rulebook",
    envvar="MARCSUBJ_PROFILE",
    help=N_("Agency profile: rulebook (the default), nlc, calis, or a JSON file."),
)
