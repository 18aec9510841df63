"""The editor without a browser, and pages for it."""

from functools import cache

import numpy as np
from lxml import etree, html

from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.formats.alto.writing import alto_bytes
from ocrd_manulines.formats.images.loading import read_header
from ocrd_manulines.formats.pagexml.document import Document
from ocrd_manulines.formats.pagexml.properties import write_pitch
from ocrd_manulines.pipeline import method_named
from ocrd_manulines.review.editor.folder import ResultFolder
from ocrd_manulines.review.editor.server import make_app
from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.synthetic.registers import generate_register
from page_checks import assert_valid, assert_valid_alto
from result_files import write

FORMATS = ("page", "alto")


@cache
def small_page(**options):
    return generate_page(3, **{"size": (640, 480), "pitch": 32, "lines": 6} | options)


@cache
def small_register(**options):
    return generate_register(2, **{"widths": (3, 6, 5), "rows": 3} | options)


def save(folder, page, kind="page", name="a"):
    """A generated page with its truth as the result."""
    folder.mkdir(exist_ok=True)
    page.image.save(image := folder / f"{name}.jpg", quality=90)
    document = Document.for_image(image.name, read_header(image))
    write_pitch(document.page, page.truth.pitch)
    document.add_regions(page.truth.regions, page.truth.regions[0].direction, tables=page.truth.tables)
    return write(folder / f"{name}.xml", alto_bytes(document) if kind == "alto" else document.to_bytes())


def rough(baseline, pitch, drop=-0.2):
    """A stroke along a baseline as a hand draws it: off the line, tilted, shaky, and short of both ends."""
    run = baseline[-1] - baseline[0]
    shares = np.linspace(0.06, 0.93, 25)
    along = np.linspace(0, 1, len(baseline))
    points = np.array([np.interp(shares, along, values) for values in baseline.T]).T
    down = np.array([-run[1], run[0]]) / np.hypot(*run)
    offsets = drop + 0.15 * (shares - 0.5) + 0.08 * np.sin(20 * shares)
    return (points + pitch * offsets[:, None] * down).tolist()


class Editor:
    """What a tab on the first page does. Each saved state is checked for validity."""

    def __init__(self, results, is_strict=True):
        self.folder, self.is_strict = ResultFolder(results, method_named("auto")), is_strict
        self.client = make_app(self.folder, "token").test_client()
        self.path = self.folder.pages[1].file.path
        self.version = self.view().get_element_by_id("state").get("data-version")

    def get(self, address):
        return self.client.get(f"/token/{address}")

    def view(self, number=1):
        return html.fromstring(self.get(f"report-files/page-{number:04}.html").text)

    def send(self, action, **values):
        change = {"action": action, "version": self.version, **values}
        return self.client.post("/token/report-files/page-0001/edit", json=change)

    def __call__(self, action, **values):
        answer = self.send(action, **values)
        assert answer.status_code == 200, answer.text
        self.version = answer.json["version"]
        if self.is_strict and action not in ("undo", "redo"):
            (assert_valid_alto if self.root.tag.endswith("alto") else assert_valid)(self.root)
        return answer.json

    def refusal(self, action, code=422, **values):
        """The message, with the file as it was."""
        before, answer = self.path.read_bytes(), self.send(action, **values)
        assert answer.status_code == code and self.path.read_bytes() == before
        return answer.json["error"]

    @property
    def root(self):
        return etree.fromstring(self.path.read_bytes())

    @property
    def page(self):
        return read_annotation(self.path).page

    @property
    def ids(self):
        return [line.id for line in self.page.lines]

    def line(self, line_id):
        return next(line for line in self.page.lines if line.id == line_id)

    def element(self, part_id):
        return self.root.xpath("//*[@id = $id or @ID = $id]", id=part_id)[0]

    def spelling(self, *ids):
        """Parts of the file as they are written, but for indentation."""
        return [
            etree.canonicalize(etree.tostring(self.element(name), with_tail=False).decode(), strip_text=True)
            for name in ids
        ]
