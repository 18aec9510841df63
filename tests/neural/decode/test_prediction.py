"""What the network is shown and what is kept of its maps, where it is replaced by one that sees writing everywhere."""

import numpy as np
import pytest

from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.decode.prediction import predict
from ocrd_manulines.neural.model.channels import CELL_SIZE, CellMap, PixelMap


class Credulous:
    is_format_1 = False

    def __call__(self, _rgb, inside, _normalization):
        self.inside = inside
        return np.ones((len(PixelMap), *inside.shape)), np.ones((len(CellMap), *np.array(inside.shape) // CELL_SIZE))


@pytest.mark.parametrize(("rows", "sees_edge"), [(40, False), (200, True)])
def test_the_edge_of_a_cut_out_line_is_not_shown_as_that_of_a_page(rows, sees_edge):
    model, scan = Credulous(), Scan(np.full((rows, 400), 200, np.uint8))
    predict(model, scan, scan.area, 15, 0)
    assert (model.inside == 0).any() == sees_edge


def test_a_halftone_screen_is_no_writing():
    grey = np.full((320, 640), 255, np.uint8)
    grey[:, :320][(np.indices((320, 320)) % 6 < 3).all(axis=0)] = 0
    written = predict(Credulous(), scan := Scan(grey), scan.area, 15, 0).written
    assert not written[:, :70].any() and written[:, 120:].all()
