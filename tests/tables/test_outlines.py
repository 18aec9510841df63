import shapely

from found import rectangle
from ocrd_manulines.tables.outlines import fitted


def test_a_line_that_hangs_on_its_cell_by_a_thin_neck_stays_inside():
    image, line = rectangle(0, 0, 400, 400), rectangle(200.8, 200.8, 240, 215)
    (outline,) = fitted([rectangle(100, 100, 200, 200)], [[line]], image, image)
    assert shapely.Polygon(outline).buffer(1).covers(shapely.Polygon(line))
