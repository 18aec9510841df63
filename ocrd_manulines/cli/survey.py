"""`manulines survey`."""

from __future__ import annotations

import json
import sys
import threading
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..defaults import DIRECTIONS
from ..errors import InputError
from ..formats.tables import as_csv, as_table
from ..threads import use_one_thread
from .batches import end_on_signal
from .options import inputs_argument, pages_option, size_limit_option

if TYPE_CHECKING:
    from ..batch.survey import PageFacts
    from ..records import Direction

DECIMALS = {"image": 0, "kind": 0, "pitch": 1, "confidence": 2, "skew": 1, "text_share": 2}


@click.command()
@inputs_argument
@pages_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@click.option("--csv", "for_spreadsheet", is_flag=True, help="Print CSV instead of a table.")
@click.option("--direction", type=click.Choice(DIRECTIONS), help="Direction of writing.")
@size_limit_option
def survey(
    inputs: tuple[str, ...],
    pages: tuple[range, ...],
    as_json: bool,
    for_spreadsheet: bool,
    direction: Direction | None,
    max_megapixels: float,
) -> None:
    """List each page of a book: text, picture or blank, with its line pitch, skew and share of text.

    An INPUT is an image, a folder, a PDF, a multi-page TIFF, or a IIIF manifest as a file or an address.
    Pages are judged against the pitch and colours of the others, so give one book at a time. An image that cannot
    be read is listed as unreadable, and the exit status is 1.
    """
    if as_json and for_spreadsheet:
        raise click.UsageError("give either --json or --csv")
    use_one_thread()
    end_on_signal()
    from ..batch.survey import book_pitch, classify

    images, facts = _examine_all(inputs, pages, direction, max_megapixels)
    kinds = dict(zip(facts, classify(list(facts.values())), strict=True))
    rows = [_row(image, kinds.get(image, "unreadable"), facts.get(image)) for image in images]
    pitch = book_pitch(list(facts.values()))
    if as_json:
        click.echo(json.dumps({"book_pitch": pitch and round(pitch, 1), "pages": rows}, indent=2))
    elif for_spreadsheet:
        click.echo(as_csv(list(DECIMALS), [list(row.values()) for row in rows]).encode(), nl=False)
    else:
        click.echo(_table(rows, pitch))
    sys.exit(0 if len(facts) == len(images) else 1)


def _examine_all(
    inputs: Sequence[str], pages: Sequence[range], direction: Direction | None, max_megapixels: float
) -> tuple[list[str], dict[str, PageFacts]]:
    """The names of all pages, and the facts of those that can be read."""
    from tempfile import TemporaryDirectory

    from ..batch.books import BookOpener, NamedPage
    from ..batch.run import explained, say
    from ..batch.sources import find_sources
    from ..batch.survey import examine
    from ..formats.images.loading import load_rgb, read_header
    from ..progress import with_progress

    facts = {}
    said: set[str] = set()
    with TemporaryDirectory() as folder:
        opener = BookOpener(Path(folder), pages, say, threading.Event())
        sources, errors = find_sources(inputs, opener, annotated=False)
        if not sources and not errors:
            raise InputError(f"no images in {', '.join(inputs)}; folders within are not searched")
        say(*(f"Error: {error}" for error in errors.values()))
        for source in with_progress(sources):
            try:
                image = source.image(max_megapixels, opener.warn) if isinstance(source, NamedPage) else source.path
                pixels, turn = load_rgb(image, max_megapixels), read_header(image, max_megapixels).turn
                if isinstance(source, NamedPage):
                    image.unlink()
                facts[source.name] = examine(pixels, direction, turn)
            except InputError as error:
                message = f"Error: {explained(error, source.name, Path(folder))}"
                say(*{message} - said)  # a server that is gone fails all its pages alike
                said.add(message)
            except OSError as error:
                say(f"Error: {source.name}: cannot be kept in {folder} ({error.strerror or error}); check its space")
    return [*(source.name for source in sources), *errors], facts


def _row(image: str, kind: str, facts: PageFacts | None) -> dict[str, Any]:
    values: dict[str, float | None] = {}
    if facts:
        values = {"confidence": facts.pitch.confidence, "text_share": 0.0}
    if facts and kind == "text":  # on other pages these are measures of chance
        values |= {"pitch": facts.pitch.value, "skew": facts.skew, "text_share": facts.text_share}
    numbers = {key: round(float(value), DECIMALS[key]) + 0.0 for key, value in values.items() if value is not None}
    return {**dict.fromkeys(DECIMALS), "image": image, "kind": kind, **numbers}


def _table(pages: list[dict[str, Any]], pitch: float | None) -> str:
    table = as_table(list(DECIMALS), [list(page.values()) for page in pages], list(DECIMALS.values()))
    counts = ", ".join(f"{count} {kind}" for kind, count in Counter(page["kind"] for page in pages).most_common())
    return f"{table}\n\n{counts}" + (f"; the book's pitch is {pitch:.1f} px" if pitch else "")
