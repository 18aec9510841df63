"""Accuracy on real registers must not fall, and prose must not turn into tables."""

from pathlib import Path

import pytest

from tools.benchmark.tables import measure_tables

CORPUS = Path(__file__).parents[3] / "shared" / "corpus"

pytestmark = [pytest.mark.corpus, pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no real pages in {CORPUS}")]


def test_rows_and_columns_of_church_registers():
    figures = measure_tables(CORPUS / "tables")
    assert figures["row_f"] >= 0.85
    assert figures["column_f"] >= 0.92
    assert figures["faults"] == 0


def test_ordinary_pages_get_no_table():
    assert measure_tables(CORPUS / "lines")["tabled"] <= 1 / 30
