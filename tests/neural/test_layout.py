"""Blocks and order from lines that are laid down by hand, in units of their height."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrd_manulines.neural.decode.candidates import Trace
from ocrd_manulines.neural.decode.layout import laid_out
from ocrd_manulines.neural.model.channels import Coarse


def line(left, right, y, height=1.0, gloss=0.0, rise=0.0, **said):
    maps = np.zeros(len(Coarse))
    for name, value in {"WRITING": 1, **said}.items():
        maps[Coarse[name]] = value
    return Trace(
        np.array([(left, y), (right, y + rise)], float), 0.7 * height, 0.3 * height, 0.9, gloss, (1, 1), maps, 1, 1
    )


def column(left, right, top, count, **options):
    return [line(left, right, top + 1.1 * row * options.get("height", 1), **options) for row in range(count)]


def blocks(lines, from_right=False):
    """Each block's type, the start of its first line and its number of lines."""
    found = laid_out(lines, from_right, split_columns=True)
    return [(block.type, tuple(block.traces[0].baseline[0].round()), len(block.traces)) for block in found]


def test_a_heading_does_not_join_the_columns_under_it():
    page = [*column(12, 22, 2, 8), line(0, 22, 0), *column(0, 10, 2, 8)]
    assert blocks(page) == [("paragraph", (0, 0), 1), ("paragraph", (0, 2), 8), ("paragraph", (12, 2), 8)]
    assert [start for _, start, _ in blocks(page, from_right=True)] == [(0, 0), (12, 2), (0, 2)]


def test_a_line_that_runs_through_a_gutter_is_cut():
    halves = [*column(0, 10, 0, 4), *column(12, 22, 0, 4), *column(0, 10, 5.5, 4), *column(12, 22, 5.5, 4)]
    assert blocks([*halves, line(0, 22, 4.4)]) == [("paragraph", (0, 0), 9), ("paragraph", (12, 0), 9)]


def test_a_hole_is_passed_but_a_gutter_is_not():
    def page(rows):
        return [line(0, 30, 0), *column(0, 13, 1.1, rows), *column(17, 30, 1.1, rows), line(0, 30, 1.1 * (rows + 1))]

    assert blocks(page(3)) == [("paragraph", (0, 0), 5)]
    assert [count for _, _, count in blocks(page(8))] == [1, 8, 8, 1]


def test_what_is_squeezed_between_two_lines_is_a_gloss_or_nothing():
    def kinds(between):
        return [trace.gloss for trace in laid_out([*column(0, 20, 0, 5), between], False, True)[0].traces]

    assert kinds(line(5, 9, 1.6, height=0.6, gloss=0.3)) == [0, 0, 0, 1, 0, 0]
    pale = replace(line(5, 9, 1.6), strength=0.6, ink=0.5)
    assert kinds(replace(pale, ends=(1, 0.2))) == [0] * 5
    assert kinds(replace(pale, ends=(1, 1))) == [0] * 6  # as a rubric on a title page


def test_a_pale_short_entry_between_two_others_stays():
    entry = replace(line(5, 9, 1.6, TABLE=1), strength=0.6, ink=0.5)
    assert sum(count for _, _, count in blocks([*column(0, 20, 0, 5, TABLE=1), entry])) == 6


def test_a_letter_is_read_from_its_date():
    page = [*column(0, 20, 10, 6), line(0, 6, 5), line(12, 20, 0)]
    assert [start for _, start, _ in blocks(page)] == [(12, 0), (0, 5), (0, 10)]


def test_notes_and_labels_follow_the_text():
    small = [*column(-5, -1, 2, 3, height=0.6, NOTE=0.8), line(19, 20, -3, LABEL=0.9), line(16, 20, 15)]
    assert [kind for kind, _, _ in blocks(small + column(0, 20, 0, 10))] == [
        "paragraph",
        "marginalia",
        "page-number",
        "catch-word",
    ]


def test_one_doubtful_line_stays_in_its_column():
    page = [*column(0, 20, 0, 4), line(0, 20, 4.4, NOTE=0.9), *column(0, 20, 5.5, 4)]
    assert blocks(page) == [("paragraph", (0, 0), 9)]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(
            *(st.floats(*span) for span in [(0, 30), (0.3, 20), (0, 20), (0.3, 2), (0, 1), (-3, 3), (0, 1), (0, 1)])
        ),
        min_size=1,
        max_size=25,
    )
)
def test_no_writing_is_lost_or_doubled(values):
    lines = [
        line(x, x + n, y, high, gloss, rise, NOTE=note, TABLE=table)
        for x, n, y, high, gloss, rise, note, table in values
    ]
    found = [trace for block in laid_out(lines, False, True) for trace in block.traces]
    cuts = len(found) - len(lines)
    assert cuts >= 0
    assert -1e-6 <= sum(trace.length for trace in lines) - sum(trace.length for trace in found) <= cuts + 1e-6
