"""Each design of a register gives its true cells, in the true order."""

import pytest

from ocrd_manulines.evaluation.faults import faults
from registers import cells_of, found_on, register, without_header_flags

FORMS = {
    "ruled in columns": {},
    "ruled both ways": {"row_rules": True, "lines": 3, "row_gap": 0.3},
    "no rules": {"column_rules": False},
    "no rules, no header": {"column_rules": False, "header": False, "lines": 3},
    "rows far apart": {"column_rules": False, "row_gap": 4.5, "rows": 4},
    "rows of one line": {"lines": 1, "row_gap": 0.1, "rows": 14},
    "rows of many lines": {"lines": 6, "rows": 3, "row_gap": 0.6},
    "one text and its numbers": {"widths": (2, 2.4, 14, 2.6), "lines": 3, "row_gap": 0},
    "skewed": {"skew": 4},
    "curved": {"curvature": 1.2, "lines": 1, "row_gap": 0.2, "rows": 12, "widths": (2.4, 6, 5, 7, 4, 5, 6)},
    "spread with an offset": {"fold": 3, "offset": 1.4, "widths": (2.4, 6, 7, 4, 6.5, 5), "row_gap": 0.5},
    "spread ruled in rows": {"fold": 3, "offset": -0.9, "widths": (2.4, 6, 7, 4, 6.5, 5), "row_rules": True},
    "two tables": {"tables": 2, "rows": 3},
    "shared heading": {"group": (1, 2)},
    "prose around it": {"prose": True},
    "prose around no rules": {"prose": True, "column_rules": False},
    "empty column": {"empty": (2,), "header": False},
    "empty last column": {"empty": (4,), "header": False, "row_rules": True},
    "faint rule": {"faint": (2,)},
    "from the right": {"script": "arabic"},
}


@pytest.mark.parametrize("name", FORMS)
def test_cells_are_the_true_ones(name):
    page = register(**FORMS[name])
    found = found_on(page)
    assert [(table.rows, table.columns) for table in found.tables] == [(t.rows, t.columns) for t in page.truth.tables]
    assert without_header_flags(cells_of(found)) == without_header_flags(cells_of(page.truth))
    if FORMS[name].get("column_rules", True):  # which rule the header off
        assert cells_of(found) == cells_of(page.truth)
    assert faults(found) == []
