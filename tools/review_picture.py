"""Draw docs/review.png: the editor on a generated page. Run `python -m tools.review_picture`."""

from __future__ import annotations

import base64
import io
import threading
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from PIL import Image

from ocrd_manulines import pipeline, segment
from ocrd_manulines.review.editor.folder import ResultFolder
from ocrd_manulines.review.editor.server import listen
from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.synthetic.samples import save_page

from .browsers import chromium

TARGET = Path(__file__).parents[1] / "docs" / "review.png"
COLOURS = 160  # keeps the file small


def main() -> None:
    page = generate_page(2, size=(1500, 1000), pitch=56, notes=(0, 32), curvature=0.3, short_last_line=True)
    found = segment(page.image, direction="left-to-right")
    # The default misses nothing on so clean a page, so two of its lines stand in for suggested ones.
    missing = found.lines[3], found.lines[8]
    regions = [replace(part, lines=tuple(line for line in part.lines if line not in missing)) for part in found.regions]
    with TemporaryDirectory() as name, chromium(Path(name, "profile")) as tab:
        results = Path(name, "results")
        save_page(replace(page, truth=replace(found, regions=regions)), results / "f12r.jpg", results / "f12r.xml")
        server, address = listen(ResultFolder(results, pipeline.method_named("auto")))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with patch.object(pipeline, "near_misses", return_value=missing):
            tab.open(f"{address}report-files/page-0001.html")
            tab.wait("document.getElementById('candidate-count').textContent == 2")
        tab.press(*["Down"] * 6)
        picture = Image.open(io.BytesIO(base64.b64decode(tab.screenshot()))).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        TARGET, optimize=True
    )
    print(f"{TARGET}: {TARGET.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
