"""Layouts that the generator does not offer, pasted together from its pages."""

import cv2
import numpy as np
import pytest

from found import page_of, pasted, segmented, text_of
from ocrd_manulines import segment
from ocrd_manulines.synthetic.samples import SAMPLES


def layout_of(grey):
    return [(region.type, len(region.lines)) for region in segment(grey, method="seam").regions]


def paragraphs(*counts):
    return [("paragraph", count) for count in counts]


def test_a_large_heading_is_one_line():
    heading, text = text_of(2, pitch=100, lines=1), text_of(lines=18)
    assert layout_of(pasted((900, 1200), (heading, 100, 60), (text, 100, 230))) == paragraphs(1, 18)


def test_a_narrow_stack_beside_the_text_is_kept_unless_the_image_cuts_it_off():
    text, stack = text_of(lines=20), text_of(2, lines=20)[:, :70]
    found = layout_of(pasted((1200, 1100), (text, 80, 100), (stack, 950, 100)))
    assert sum(count for kind, count in found if kind == "marginalia") == 20
    assert layout_of(pasted((1020, 1100), (text, 80, 100), (stack, 950, 100))) == paragraphs(20)


def test_a_note_in_a_pale_fine_pen_is_kept_and_a_blurred_one_is_not():
    text, note = text_of(lines=20), text_of(2, size=(330, 400), pitch=26, lines=4)

    def with_note(pale):
        return layout_of(pasted((1200, 1100), (text, 80, 100), (pale, 880, 300)))

    assert with_note(np.maximum(note, 110)) == [*paragraphs(20), ("marginalia", 4)]
    assert with_note(cv2.GaussianBlur(note, (0, 0), 2.5)) == paragraphs(20)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_demo_finds_every_line(name):
    page = page_of(list(SAMPLES).index(name), **SAMPLES[name])
    assert len(segmented(page).lines) == len(page.truth.lines)


def test_a_pitch_as_large_as_the_page_is_not_blamed_on_show_through(caplog):
    assert segment(page_of(size=(700, 600), notes=(0,)).image, method="seam", line_pitch=5000).lines == ()
    assert "show-through" not in caplog.text
