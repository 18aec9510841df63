"""Generated registers with their true lines as the input, so that no test of tables depends on the network."""

from dataclasses import replace
from functools import cache

from ocrd_manulines.imaging.geometry import image_outline
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region
from ocrd_manulines.synthetic.registers import generate_register
from ocrd_manulines.tables.finding import TableSearch
from ocrd_manulines.tables.layout import with_tables


@cache
def register(seed=1, **options):
    return generate_register(seed, **{"pitch": 20, **options})


def named_lines(truth):
    """The true lines, each with its place in the reading order as its id."""
    return [replace(line, id=f"l{index}") for index, line in enumerate(truth.lines)]


def in_one_region(truth, lines=None):
    """The page with all its lines in one region, from the top."""
    lines = lines or named_lines(truth)
    lines = sorted(lines, key=lambda line: line.polygon[:, 1].mean() if len(line.polygon) else line.baseline[0, 1])
    first = truth.regions[0]
    whole = Region(image_outline(truth.width, truth.height), "paragraph", first.orientation, None, first.direction)
    return replace(truth, regions=(replace(whole, lines=tuple(lines)),), tables=())


def found_on(page, lines=None, as_cells=True, **search):
    return with_tables(in_one_region(page.truth, lines), Scan(page.image), TableSearch(**search), as_cells)


def cells_of(page):
    """Each cell with the ids of its lines; those of the truth are their places."""
    places = {line: f"l{index}" for index, line in enumerate(page.lines)}
    return [(region.cell, [line.id or places[line] for line in region.lines]) for region in page.regions]


def without_header_flags(cells):
    return [(cell and replace(cell, header=False), lines) for cell, lines in cells]
