"""Small workspaces, and the processors run on them within the test's process."""

from importlib.metadata import distribution

import numpy as np
from lxml import etree
from ocrd import Resolver, run_processor
from ocrd_utils import MIMETYPE_PAGE

from ocrd_manulines.processors.deskew import Deskew
from ocrd_manulines.processors.line_outline import LineOutline
from ocrd_manulines.processors.lines import LineAthena, LineGa, LineLpp, LineSeam
from ocrd_manulines.processors.region_mainside import RegionMainSide
from ocrd_manulines.processors.region_table import RegionTable
from ocrd_manulines.processors.segment import Segment
from ocrd_manulines.processors.text_height import TextHeight
from page_checks import assert_valid

PROCESSORS = {
    processor.executable.removeprefix("ocrd-manulines-"): processor
    for processor in (
        TextHeight,
        Deskew,
        RegionMainSide,
        RegionTable,
        LineSeam,
        LineLpp,
        LineGa,
        LineAthena,
        LineOutline,
        Segment,
    )
}
LINE_PROCESSORS = [name for name in PROCESSORS if name.startswith("line-") and name != "line-outline"]
EXECUTABLES = {entry.name: entry for entry in distribution("ocrd_manulines").entry_points}
METADATA = "<Creator>test</Creator><Created>2020-01-01T00:00:00</Created><LastChange>2020-01-01T00:00:00</LastChange>"


def coords(points):
    return f'<Coords points="{" ".join(f"{x},{y}" for x, y in np.asarray(points).round().astype(int))}"/>'


def box(left, top, right, bottom):
    return coords([(left, top), (right, top), (right, bottom), (left, bottom)])


def page_xml(size, body="", attributes="", version="2019-07-15", metadata=METADATA, image="IMG/p1.png"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/{version}">'
        f"<Metadata>{metadata}</Metadata>"
        f'<Page imageFilename="{image}" imageWidth="{size[0]}" imageHeight="{size[1]}" {attributes}>{body}</Page>'
        "</PcGts>"
    )


class Workbench:
    """A workspace with the groups IMG and PAGE."""

    def __init__(self, folder):
        self.folder = folder
        self.workspace = Resolver().workspace_from_nothing(directory=str(folder))
        self.workspace.mets.unique_identifier = "test"
        self.runs = 0

    def add(self, group, name, mimetype, page="p1", **attributes):
        """Enter a file in the METS, and return the path for its content."""
        path = self.folder / group / name
        path.parent.mkdir(exist_ok=True)
        filename = f"{group}/{name}"
        self.workspace.mets.add_file(
            group, ID=f"{group}_{page}", pageId=page, mimetype=mimetype, local_filename=filename, **attributes
        )
        self.workspace.save_mets()
        return path

    def add_image(self, image, page="p1", suffix="png", group="IMG", **options):
        mimetype = {"tif": "image/tiff", "jpg": "image/jpeg"}.get(suffix, f"image/{suffix}")
        image.save(self.add(group, f"{page}.{suffix}", mimetype, page), **options)

    def add_xml(self, content):
        self.add("PAGE", "p1.xml", MIMETYPE_PAGE).write_bytes(content.encode() if isinstance(content, str) else content)

    def add_page(self, image, /, *parts, **options):
        """An image, and PAGE for it with the arguments of `page_xml`."""
        self.add_image(image)
        self.add_xml(page_xml(image.size, *parts, **options))

    def run(self, name, source=None, valid=True, **parameter):
        """Run a processor on a group, by default the latest, and return the first page's root."""
        source = source or self.workspace.mets.file_groups[-1]
        self.runs += 1
        target = f"OUT{self.runs}"
        run_processor(
            PROCESSORS[name],
            workspace=self.workspace,
            input_file_grp=source,
            output_file_grp=target,
            parameter=parameter,
        )
        root = self.results(target)[0]
        if valid:
            assert_valid(root)
        return root

    def results(self, group):
        return [etree.parse(path).getroot() for path in sorted((self.folder / group).glob("*.xml"))]
