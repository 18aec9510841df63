from types import SimpleNamespace

import numpy as np
import pytest

from ocrd_manulines.tables.grid import _subheadings


@pytest.mark.parametrize("step", [0, 0.5])
def test_the_rule_under_a_shared_heading_may_slope_with_the_header(step):
    drops = np.array([0, step])
    columns = [
        SimpleNamespace(left=n, right=n + 1, entries=SimpleNamespace(y=np.array([1, 4]) + drops[n])) for n in (0, 1)
    ]
    ruling = SimpleNamespace(
        row_rules=lambda left, right, long: (np.array([2.5 + drops[left]]), None),
        runs_between=lambda rule, top, bottom: top > 2,
    )
    borders = [SimpleNamespace(rule=True)] * 3
    assert _subheadings(columns, borders, ruling, drops, drops + 5) == pytest.approx(2.5 + drops)
