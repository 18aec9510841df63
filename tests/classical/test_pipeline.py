"""What one step of the papers' path has found, the next does not seek again."""

import pytest

from found import assert_true_lines_in_order, grey_of, page_of, segmented
from ocrd_manulines import pipeline
from ocrd_manulines.classical.lines import seam
from ocrd_manulines.imaging.scan import Scan


@pytest.fixture
def tracked(monkeypatch):
    """The slice width of each search for lines."""
    widths, find_tracks = [], seam.find_tracks
    monkeypatch.setattr(seam, "find_tracks", lambda slices, width: widths.append(width) or find_tracks(slices, width))
    return widths


@pytest.mark.parametrize("options", [{}, {"skew": 4}, {"script": "arabic", "size": (1300, 900)}])
def test_the_lines_of_all_columns_are_tracked_once(tracked, options):
    page = page_of(columns=2, **options)
    result = segmented(page, method=seam.Seam(), direction=page.truth.regions[0].direction)
    assert_true_lines_in_order(page, result)
    assert len(tracked) == 1


def test_so_are_those_of_a_page_without_regions(tracked):
    page = page_of(columns=2)
    assert_true_lines_in_order(page, pipeline.find_lines(Scan(grey_of(page)), (), pipeline.Options(seam.Seam())))
    assert len(tracked) == 1


def test_a_note_is_tracked_at_its_own_pitch_and_angle(tracked):
    page = page_of(notes=(45,))
    assert len(segmented(page, method=seam.Seam()).lines) == len(page.truth.lines)
    assert len(tracked) == 2


def test_another_slice_width_is_heeded(tracked):
    segmented(page_of(), method=seam.Seam(slice_width=7))
    assert tracked == [seam.SLICE_WIDTH, 7]
