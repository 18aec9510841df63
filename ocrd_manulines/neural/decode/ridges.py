"""From the maps of one look to traces: the ridges of the baseline map, cut at line ends and joined over gaps."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from ...imaging.image import runs
from ...records import Array
from ..model.channels import CELL, HEIGHT, Coarse, Fine
from .candidates import Trace, joined
from .neighbours import chains_of
from .prediction import Look

FAINTEST = 0.15  # of the baseline map on a ridge
TAIL = 0.6  # of its own greatest strength, under which a ridge has ended
CUT = 0.4  # of the end map, from which a ridge is two lines
NOTE = (0.3, 0.7)  # of the note map: plainly main text, and plainly a note
SHORTEST = 3  # pixels of a piece
STEP = 6  # pixels between the points of a baseline
WORD_GAP = 2.0  # line heights over which pieces are joined where the network sees no end
GLOSS_GAP = 0.8  # the same for glosses, each of which belongs to a word of its own
ENDED = 0.8  # the sum of the end map at both sides of a gap, from which it stays open
ALIGNED = 0.28  # line heights by which two pieces of one line may miss each other


def traces_in(look: Look) -> list[Trace]:
    """The lines that lie about level in the look's frame, in coordinates of the page."""
    ends = cv2.dilate(look.fine[Fine.END], np.ones((3, 3), np.uint8))
    contrast = cv2.morphologyEx(cv2.extractChannel(look.rgb, 1), cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))
    cuts = (piece for ridge in _ridges(look.fine[Fine.BASELINE] * ~_across(look)) for piece in _cut(look, ends, *ridge))
    pieces = [_trace(look, ends, contrast, x, y) for x, y in cuts]
    to_page = np.linalg.inv(look.frame.matrix)
    return [joined(chain).moved(to_page) for chain in _chains(pieces)]


def _across(look: Look) -> Array:
    """The pixels of writing that runs across this frame, on which the baseline map was never taught anything."""
    cells = look.written & (look.coarse[Coarse.AXIS_X] < -0.2)
    return cells.repeat(CELL, axis=0).repeat(CELL, axis=1)


def _ridges(baseline: Array) -> Iterator[tuple[Array, Array]]:
    """Following each column's peaks keeps a gloss apart from the line that its blur touches."""
    smooth = cv2.GaussianBlur(baseline, (5, 3), 0)
    peaks = (smooth >= cv2.dilate(smooth, np.ones((5, 1), np.uint8))) & (smooth > FAINTEST)
    _, labels = cv2.connectedComponents(cv2.dilate(peaks.view(np.uint8), np.ones((2, 1), np.uint8)))
    peaks[[0, -1]] = False
    y, x = np.nonzero(peaks)
    order = np.lexsort((-smooth[y, x], x, labels[y, x]))
    y, x = y[order], x[order]
    is_first = (np.diff(labels[y, x], prepend=-1) != 0) | (np.diff(x, prepend=-1) != 0)
    y, x = y[is_first], x[is_first]
    over, on, under = (smooth[y + offset, x] for offset in (-1, 0, 1))
    exact = y + 1.5 * (under - over) / (over + on + under)
    breaks = np.flatnonzero((np.diff(labels[y, x]) != 0) | (np.abs(np.diff(y)) > 2)) + 1
    return zip(np.split(x, breaks), np.split(exact, breaks), strict=True)


def _cut(look: Look, ends: Array, x: Array, y: Array) -> Iterator[tuple[Array, Array]]:
    if len(x) < SHORTEST:
        return
    rows = np.round(y).astype(int)
    is_end = ends[rows, x] > CUT
    stretches = runs(is_end) if is_end[5:-5].any() else ()
    places = {(start + stop) // 2 for start, stop in stretches if start > 2 and stop < len(x) - 2}
    for place in _note_borders(look.coarse[Coarse.NOTE, rows // CELL, x // CELL]):
        if all(abs(place - other) > HEIGHT for other in places):
            near = slice(max(0, place - int(HEIGHT)), place + int(HEIGHT))
            places.add(
                near.start + int((ends[rows[near], x[near]] - look.fine[Fine.BASELINE, rows[near], x[near]]).argmax())
            )
    for start, stop in pairwise([0, *sorted(places), len(x)]):
        if stop - start >= SHORTEST:
            part = _without_tails(look.fine[Fine.BASELINE, rows[start:stop], x[start:stop]], is_end[start:stop])
            yield x[start:stop][part], y[start:stop][part]


def _without_tails(strengths: Array, is_end: Array) -> slice:
    """Where the network sees no end, a ridge fades out over bare paper."""
    first, last = np.flatnonzero(is_end | (strengths >= TAIL * strengths.max()))[[0, -1]]
    return slice(first, last + 1) if last - first >= SHORTEST else slice(None)


def _note_borders(note: Array) -> list[int]:
    """Where a line of the main text runs on into a note that was written close to it."""
    if note.max() < NOTE[1] or np.median(note) > NOTE[0]:
        return []
    stretches = [
        (start, stop) for start, stop in runs(note > 0.5) if stop - start > HEIGHT and note[start:stop].max() > NOTE[1]
    ]
    return [stop if start == 0 else start for start, stop in stretches if start == 0 or stop == len(note)]


def _trace(look: Look, ends: Array, contrast: Array, x: Array, y: Array) -> Trace:
    rows = np.round(y).astype(int)
    maps = look.coarse[:, np.maximum(rows - 1, 0) // CELL, x // CELL].mean(axis=1)
    above, below = HEIGHT * np.exp(maps[[Coarse.ABOVE, Coarse.BELOW]].clip(-3, 3))
    stops = [*range(0, max(1, len(x) - STEP // 2 - 1), STEP), len(x) - 1]
    reach = min(STEP, (len(x) - 1) // 2)
    mirrored = np.concatenate([2 * y[0] - y[reach:0:-1], y, 2 * y[-1] - y[-2 : -reach - 2 : -1]])
    level = np.convolve(mirrored, np.ones(2 * reach + 1), "valid")
    if len(x) < HEIGHT:  # too short to show a slope of its own
        level = y.mean() + (x - x.mean()) * np.clip(maps[Coarse.ALONG_Y], -0.7, 0.7)
    else:
        level /= 2 * reach + 1
    strength, _, gloss = look.fine[:, rows, x].mean(axis=1).tolist()
    at_ends = ends[rows, x]
    size = np.log((above + below) / HEIGHT)
    fit = float(np.exp(-0.5 * size**2) * np.clip(maps[Coarse.AXIS_X], 0, 1) * np.clip(1 + maps[Coarse.ALONG_X], 0, 1))
    ended = float(at_ends[:4].max()), float(at_ends[-4:].max())
    ink = 1.0 + np.sort(contrast[np.maximum(rows - 2, 0), x])[3 * len(x) // 4]
    return Trace(np.array([x, level]).T[stops], float(above), float(below), strength, gloss, ended, maps, fit, ink)


def _chains(pieces: list[Trace]) -> list[list[Trace]]:
    """The pieces of each line. The narrowest gaps are closed first."""
    if not pieces:
        return []
    starts, stops = (np.array([piece.baseline[at] for piece in pieces]) for at in (0, -1))
    heights, glosses, lengths = (np.array([getattr(p, name) for p in pieces]) for name in ("height", "gloss", "length"))
    ends, notes = np.array([piece.ends for piece in pieces]), np.array([piece.said(Coarse.NOTE) for piece in pieces])
    slopes = (stops[:, 1] - starts[:, 1]) / lengths
    links = []
    for left in range(len(pieces)):
        gap, rise = (starts - stops[left]).T
        slope = (slopes * lengths + slopes[left] * lengths[left]) / (lengths + lengths[left])
        miss = np.abs(rise - slope * gap) / np.minimum(heights, heights[left])
        is_next = (gap > -3) & (stops[:, 0] > stops[left, 0]) & (starts[:, 0] > starts[left, 0]) & (miss < ALIGNED)
        is_next &= (gap < (GLOSS_GAP if glosses[left] > 0.5 else WORD_GAP) * heights[left]) & (
            ends[:, 0] + ends[left, 1] < ENDED
        )
        is_next &= (np.abs(glosses - glosses[left]) < 0.6) & (np.abs(notes - notes[left]) < NOTE[1] - NOTE[0])
        links += [(gap[right] + 30 * miss[right], left, right) for right in np.flatnonzero(is_next).tolist()]
    following: dict[int, int] = {}
    followers = set()
    for _, left, right in sorted(links):
        if left not in following and right not in followers:
            following[left] = right
            followers.add(right)
    return [[pieces[index] for index in chain] for chain in chains_of(range(len(pieces)), following)]
