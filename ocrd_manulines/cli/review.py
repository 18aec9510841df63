"""`manulines review`."""

from __future__ import annotations

import logging
import signal
import threading
from pathlib import Path

import click

from ..formats.files import remove_part_files
from ..threads import use_one_thread
from .options import model_option
from .report import doubtful_first_option


@click.command()
@click.argument("results", type=click.Path(exists=True, path_type=Path))
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), default=0, help="Port; any free one if not given.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@doubtful_first_option
@model_option
def review(results: Path, port: int, no_browser: bool, doubtful_first: bool, model: Path | None) -> None:
    """Correct lines, regions and tables in a browser. Each change is saved at once in the file itself.

    RESULTS is a folder of PAGE or ALTO files, such as a file group of an OCR-D workspace, or one such file. The
    editor answers only on this computer, and only at the address that it prints. Ctrl-C ends it.
    """
    use_one_thread()
    import webbrowser

    from ..pipeline import method_named
    from ..review.editor.folder import ResultFolder
    from ..review.editor.server import listen

    server, address = listen(ResultFolder(results, method_named("auto", model)), port, doubtful_first)
    remove_part_files(results if results.is_dir() else results.parent)
    logging.getLogger("ocrd.manulines").setLevel(logging.ERROR)  # a file is read anew for each change
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    click.echo(f"The editor is at {address}")
    click.echo("Each change is saved at once. End with Ctrl-C.")
    if not no_browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.serve_forever()
