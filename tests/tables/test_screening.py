"""What is no table."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.tables.finding import TableSearch
from ocrd_manulines.tables.layout import with_tables
from registers import found_on, in_one_region, register

SMALL = {"pitch": 18, "size": (640, 420)}
PAGES = {
    "two columns": {"columns": 2},
    "half-verses in four columns": {"columns": 4},
    "a spread with notes": {"spread": True, "notes": [0, 0, 0], "size": (1000, 420)},
    "glossed": {"notes": [0, 0, 0], "interlinear": True},
}


@pytest.mark.parametrize("name", PAGES)
def test_text_is_left_as_it_is(name):
    page = generate_page(1, **SMALL | PAGES[name])
    found = found_on(page)
    assert (found.tables, len(found.regions)) == ((), 1)


def test_a_page_of_prose_is_judged_without_its_image():
    page, scan = in_one_region(generate_page(1, columns=2, **SMALL).truth), SimpleNamespace(orientation=None)
    assert with_tables(page, scan, TableSearch(), as_cells=True) is page


def test_the_network_decides_where_the_columns_alone_do_not():
    page = register(widths=(4, 14), column_rules=False, header=False, rows=8)
    assert [len(found_on(page, opinion=lambda _, p=chance: p).tables) for chance in (0.0, 0.9)] == [0, 1]


def test_a_plain_table_is_found_against_the_network():
    assert len(found_on(register(), opinion=lambda _: 0.0).tables) == 1


def test_an_index_of_names_and_numbers_is_a_table():
    page = register(widths=(12, 2.6), lines=1, rows=12, row_gap=0.2, header=False)
    assert [(table.rows, table.columns) for table in found_on(page).tables] == [(12, 2)]


def test_the_columns_of_vertical_script_are_no_table():
    page = register()
    vertical = replace(page.truth, regions=tuple(replace(r, direction="top-to-bottom") for r in page.truth.regions))
    assert found_on(replace(page, truth=vertical)).tables == ()
