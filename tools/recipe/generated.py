"""Generated pages, which hold what the real ones lack: other scripts, tables, glosses, turned notes, blank leaves."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from ocrd_manulines.training.bodies import with_lifts
from ocrd_manulines.training.pages import TrainingPage

from . import altered, books, documents
from .clutter import cluttered_page
from .drawn import drawn_page
from .opening import opening_page
from .stock import Materials

# Each kind of page, and its odds.
KINDS: dict[Callable[[Generator, Materials], TrainingPage], float] = {
    books.in_arabic: 0.1,
    books.in_hebrew: 0.15,
    books.in_an_unknown_script: 0.06,
    altered.rewritten: 0.22,
    altered.single_line: 0.02,
    lambda random, _: opening_page(random): 0.04,
    books.leaves: 0.12,
    books.in_another_script: 0.09,
    books.in_latin: 0.08,
    altered.annotated: 0.22,
    altered.glossed: 0.28,
    documents.charter: 0.05,
    documents.table: 0.25,
    altered.dashed: 0.12,
    documents.list_of_entries: 0.08,
    documents.sparse: 0.07,
    books.illustrated: 0.17,
    books.vertical: 0.06,
    documents.blank: 0.06,
    altered.at_the_edge: 0.14,
    altered.in_a_later_hand: 0.1,
    altered.decorated: 0.2,
    altered.thinned: 0.3,
    altered.written_sideways: 0.12,
    documents.with_banners: 0.07,
    lambda random, _: cluttered_page(random): 0.02,
    lambda random, _: drawn_page(random): 0.03,
}


class PageGenerator:
    """Makes pages from fonts, and from the words, paper and figures of the real pages that it is given."""

    def __init__(self, real: Sequence[TrainingPage]) -> None:
        self._stock = Materials(real)

    def page(self, seed: int) -> TrainingPage:
        """The same seed gives the same page."""
        random = np.random.default_rng([9, seed])
        odds = np.array([*KINDS.values()])
        return with_lifts(list(KINDS)[random.choice(len(KINDS), p=odds / odds.sum())](random, self._stock))
