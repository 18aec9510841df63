from dataclasses import replace

import pytest
from PIL import Image

from found import SMALL, grey_of, page_of, pasted
from ocrd_manulines import second_opinion, segment
from ocrd_manulines.imaging.geometry import as_polygon
from ocrd_manulines.neural.decode.analysis import analyse_page
from ocrd_manulines.neural.model.channels import CellMap


def test_writing_that_the_network_has_lost_is_owned_up_to(monkeypatch, caplog):
    def blind(*given):
        page = analyse_page(*given)
        page.prediction.cell_maps[:] = 0
        page.prediction.cell_maps[CellMap.PICTURE] = 1
        return replace(page, lines=[], near_misses=[])

    monkeypatch.setattr(second_opinion, "analyse_page", blind)
    assert segment(page_of(size=SMALL).image).confidence < 0.1
    assert "has no lines" in caplog.text


def test_it_is_sought_again_at_the_papers_pitch(monkeypatch, caplog):
    def at_the_wrong_scale(scan, model, hints):
        return analyse_page(scan, model, hints if hints.guessed_pitch else replace(hints, line_pitch=400))

    monkeypatch.setattr(second_opinion, "analyse_page", at_the_wrong_scale)
    page = page_of(size=SMALL)
    found = segment(page.image)
    assert len(found.lines) == len(page.truth.lines) and found.pitch.value == pytest.approx(40, rel=0.03)
    assert found.confidence > 0.85 and not caplog.text


def test_a_lone_line_that_is_rejected_leaves_a_warning(monkeypatch, caplog):
    def rejecting(*given):
        page = analyse_page(*given)
        assert len(page.lines) == 1
        return replace(page, lines=[], near_misses=page.lines)

    monkeypatch.setattr(second_opinion, "analyse_page", rejecting)
    page = page_of(size=SMALL, bitonal=True)
    left, top, right, bottom = map(int, as_polygon(page.truth.lines[2].polygon).bounds)
    found = segment(Image.fromarray(pasted(SMALL, (grey_of(page)[top:bottom, left:right], left, top))))
    assert not found.lines and found.confidence < 0.5
    assert "may not be blank" in caplog.text


def test_a_blank_page_gets_no_warning(caplog):
    assert segment(Image.new("L", SMALL, 230)).confidence > 0.9 and not caplog.text
