"""The columns of one page, fitted to others."""

from dataclasses import replace

import numpy as np
import pytest

from ocrd_manulines.tables.template import templates_in
from registers import cells_of, found_on, register, without_header_flags

WIDTHS = (2.4, 6, 3.5, 7, 4, 5)
PAGES = {
    "an empty column with an unseen rule": {"empty": (2,), "column_rules": False, "header": False},
    "an empty first column": {"empty": (0,), "column_rules": False, "header": False},
    "another scale and skew": {"pitch": 26, "skew": -3, "faint": (3,)},
    "a fold": {"fold": 3, "offset": 0.7},
}


@pytest.fixture(scope="module")
def templates():
    return templates_in(found_on(register(widths=WIDTHS, skew=2, group=(1, 2))))


def test_a_template_has_the_widths_of_the_form(templates):
    (template,) = templates
    assert np.diff(template.borders) * sum(WIDTHS) == pytest.approx(WIDTHS, abs=0.25)
    assert not template.from_right


@pytest.mark.parametrize("name", PAGES)
def test_each_column_keeps_its_number(name, templates):
    page = register(2, widths=WIDTHS, **PAGES[name])
    found = found_on(page, templates=templates)
    assert [table.fits_template for table in found.tables] == [True]
    assert without_header_flags(cells_of(found)) == without_header_flags(cells_of(page.truth))


@pytest.mark.parametrize("widths", [(7, 2.4, 6, 6, 2.4, 5), (6, 6, 9), (*WIDTHS, 5, 3, 6)])
def test_another_form_gets_its_own_columns(widths, templates):
    page = register(2, widths=widths)
    found = found_on(page, templates=templates)
    assert [table.fits_template for table in found.tables] == [False]
    assert cells_of(found) == cells_of(page.truth)


def test_a_template_from_the_right_brings_its_direction():
    page = register(script="arabic")
    unstated = replace(page.truth, regions=tuple(replace(r, direction=None) for r in page.truth.regions))
    assert cells_of(found_on(replace(page, truth=unstated), templates=templates_in(page.truth))) == cells_of(page.truth)
