"""The `manulines` command. Subcommands import what they need when they run, so that help comes at once."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from ..errors import InputError

# Each module here holds one command of its own name.
COMMANDS = [getattr(import_module(f".{module.name}", __name__), module.name) for module in iter_modules(__path__)]


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ocrd_manulines", prog_name="manulines")
def main() -> None:
    """Find the text lines, main text and side notes of manuscript scans, and see how well that went."""
