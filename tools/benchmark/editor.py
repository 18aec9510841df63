"""How quick `manulines review` is in Chromium, and how well it finds the line under a rough stroke."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
import numpy as np
import psutil
import shapely
from PIL import Image

from ocrd_manulines.evaluation.files import find_image, read_annotations
from ocrd_manulines.formats.images.loading import load_image
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.formats.tables import PrintedValue, as_table
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Line, Points
from ocrd_manulines.review.editor import placing, strokes
from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.synthetic.samples import save_page
from ocrd_manulines.threads import use_one_thread

from ..browsers import ChromiumTab, chromium
from .runs import MANULINES
from .size import USUAL

CROWDED = {"size": (5000, 5600), "pitch": 33, "lines": 125, "columns": 8}
PAGES, EDITS, FRAMES = 5000, 5, 40
STROKES_PER_PAGE = 10
MAX_BASELINE_ERROR, MAX_END_ERROR = 0.2, 1.0  # pitches
READ_CARDS = "document.querySelectorAll('li:not(.unread)').length"
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
# Holds back the request that follows a change, so that the CPU time of the two steps can be told apart.
HOLDING = """void (window.held = new Promise((hold) => {
  const plain = window.fetch;
  window.fetch = (address, options) => !address.endsWith("/view") ? plain(address, options) : new Promise((done) => {
    window.fetch = plain;
    window.release = () => done(plain(address));
    hold();
  });
}))"""
PANNING = """(async () => {
  const { pan } = await import("./camera.js");
  for (let frame = 0; frame < %d; frame++) {
    pan(frame %% 20 < 10 ? 20 : -20, 5);
    await new Promise(requestAnimationFrame);
  }
})()"""


class Stopwatch:
    """The seconds that pass, and the CPU seconds of the server and of all the browser's processes."""

    def __init__(self, server: psutil.Process, tab: ChromiumTab) -> None:
        self._server, self._browser = server, psutil.Process(tab.driver.service.process.pid)
        self._start = self._read()

    def lap(self, count: int = 1) -> list[float]:
        """The three times since the last lap, for each of so many repeats."""
        start, self._start = self._start, self._read()
        return ((self._start - start) / count).tolist()

    def _read(self) -> np.ndarray:
        groups = [self._server], self._browser.children(recursive=True)
        return np.array([time.monotonic(), *(sum(sum(part.cpu_times()[:4]) for part in group) for group in groups)])


def speed_table() -> str:
    """Drawing a line and panning on a usual and a crowded page, and opening a large folder."""
    rows: list[list[PrintedValue]] = []
    with TemporaryDirectory() as name, chromium(Path(name, "profile")) as tab:
        for kind, options in (("usual", USUAL), ("crowded", CROWDED)):
            page, folder = generate_page(0, **options), Path(name, kind)
            save_page(page, folder / "page.jpg", folder / "0.xml")
            with _editor(folder) as (server, address):
                tab.open(f"{address}report-files/page-0001.html")
                tab.wait("document.getElementById('candidate-count').textContent != '…'")
                watch, count = Stopwatch(server, tab), len(page.truth.lines)
                laps = [_redraw(tab, watch, line, place) for place, line in enumerate(page.truth.lines[:EDITS])]
                times = [*map(median, zip(*laps, strict=True))]
                rows += [[f"stroke to polygon, {count} lines", *times[:3]], ["then the whole page again", *times[3:]]]
                tab.press(*"++++")
                tab.wait("document.querySelector('.detail') != null")
                tab.value(PANNING % FRAMES)
                watch.lap()
                tab.value(PANNING % FRAMES)
                rows.append([f"a frame of panning, {count} lines", *watch.lap(FRAMES)])
        rows += _opening(tab, Path(name, "usual"))
        start = time.process_time()
        Image.open(Path(name, "usual/page.jpg")).load()
        rows.append(["Pillow decodes the usual page", None, time.process_time() - start, None])
    return as_table(["step", "seconds", "server CPU s", "browser CPU s"], rows)


def stroke_table(truths: Sequence[Annotation]) -> str:
    """Some true lines of each page are taken away in turn, and sought again from a simulated stroke."""
    rng, errors = np.random.default_rng(0), []
    for truth in truths:
        scan, page = Scan(load_image(find_image(truth))), truth.page
        lines = [line for line in page.lines if len(line.baseline) > 1]
        for line in [lines[at] for at in rng.permutation(len(lines))[:STROKES_PER_PAGE]]:
            if pitch := placing.pitch_of(page, placing.region_at(page, line.baseline)):
                stroke = _rough(line.baseline, pitch, rng)
                others = [other.baseline for other in lines if other is not line]
                found = strokes.snap_to_ink(scan, stroke, strokes.pitch_at(scan, stroke, pitch), others)
                errors.append([_errors(points, line.baseline) / pitch for points in (stroke, found)])
    rows: list[list[PrintedValue]] = [
        [
            name,
            len(own),
            float(np.median(own[:, 0])),
            *np.mean(own < (MAX_BASELINE_ERROR, MAX_END_ERROR), axis=0).tolist(),
        ]
        for name, own in zip(("stroke", "settled"), np.swapaxes(errors, 0, 1), strict=True)
    ]
    return as_table(
        ["", "lines", "median distance", f"within {MAX_BASELINE_ERROR}", f"ends within {MAX_END_ERROR}"], rows
    )


@contextmanager
def _editor(folder: Path) -> Iterator[tuple[psutil.Process, str]]:
    with psutil.Popen([*MANULINES, "review", "--no-browser", folder], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def _redraw(tab: ChromiumTab, watch: Stopwatch, line: Line, place: int) -> list[float]:
    """The times from the end of a stroke until its polygon is painted, and on until the whole page is."""
    edit = "import('./saving.js').then(({ edit }) => edit(%r, %s))"
    line_id = tab.each("[data-layer=polygons] polygon", "one.dataset.id")[place]
    assert tab.value(edit % ("delete", {"lines": [line_id]}))
    tab.value("fetch('page-0001/candidates').then(answer => answer.text())")  # as the tab does after each change
    tab.value(HOLDING)
    watch.lap()
    stroke = {"points": (line.baseline - (0, 5)).tolist()}
    tab.value(f"(window.saved = {edit % ('draw', stroke)}, window.held.then(() => {PAINTED}))")
    first = watch.lap()
    assert tab.value(f"(window.release(), window.saved.then(saved => {PAINTED}.then(() => saved)))")
    return [*first, *watch.lap()]


def _opening(tab: ChromiumTab, folder: Path) -> list[list[PrintedValue]]:
    for number in range(1, PAGES):
        os.link(folder / "0.xml", folder / f"{number}.xml")
    start = time.monotonic()
    with _editor(folder) as (server, address):
        rows: list[list[PrintedValue]] = [
            [f"{PAGES} pages: the address", time.monotonic() - start, sum(server.cpu_times()[:2]), 0.0]
        ]
        watch = Stopwatch(server, tab)
        tab.open(address)
        tab.value(PAINTED)
        rows.append(["then the overview", *watch.lap()])
        before = tab.value(READ_CARDS)
        while (count := tab.value(READ_CARDS) - before) < PAGES // 20:
            time.sleep(1)
        return [*rows, ["then the facts of each page", *watch.lap(count)]]


def _rough(baseline: Points, pitch: float, rng: np.random.Generator) -> Points:
    """Up to 0.35 pitches too high or 0.15 too low, tilted, shaky, and short by up to a pitch at each end."""
    curve, (x, y) = shapely.linestrings(baseline), placing.run_of(baseline)
    start, rest = rng.uniform(0, min(0.1, pitch / curve.length), 2)
    shares = np.linspace(start, 1 - rest, 25)
    wobble = 0.08 * np.sin(shares * curve.length / pitch + rng.uniform(0, 2 * np.pi))
    offsets = rng.uniform(-0.35, 0.15) + rng.uniform(-0.2, 0.2) * (shares - 0.5) + wobble
    points = shapely.get_coordinates(shapely.line_interpolate_point(curve, shares, normalized=True))
    return points + pitch * offsets[:, None] * (-y, x)


def _errors(found: Points, true: Points) -> np.ndarray:
    """The mean distance from the true baseline, and that of the worse end along it."""
    places = shapely.line_interpolate_point(shapely.linestrings(found), np.linspace(0.1, 0.9, 9), normalized=True)
    ends = (found[[0, -1]] - true[[0, -1]]) @ placing.run_of(true)
    return np.array([shapely.distance(places, shapely.linestrings(true)).mean(), np.abs(ends).max()])


@click.command()
@click.argument("corpus", required=False, type=click.Path(exists=True, path_type=Path))
def main(corpus: Path | None) -> None:
    """Measure the editor's speed on generated pages, or its strokes on CORPUS, a folder of images with truth."""
    use_one_thread()
    click.echo(stroke_table(read_annotations(corpus)[0]) if corpus else speed_table())


if __name__ == "__main__":
    main()
