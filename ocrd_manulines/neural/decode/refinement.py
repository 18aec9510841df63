"""Second looks at the writing that is too small, too large or too far turned for the page's look."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np
import shapely

from ...imaging.geometry import as_polygon, wrapped
from ...imaging.scan import Scan
from ...records import Array, Points
from ..model.channels import CELL, HEIGHT, Coarse
from ..model.inference import Model
from .candidates import Trace
from .prediction import LEVEL, Look
from .ridges import traces_in

SMALL, LARGE = 0.78, 2.0  # heights of lines, over the best, that get a look of their own
TURNED = 25.0  # the same for their angle, in degrees
SMALLEST_PATCH = 8  # cells
MOST_PATCHES = 40  # of one kind; a page of noise has thousands
ALLOWANCE = 4.0  # pixels of all closer looks, over those of the page's
CONTEXT = 2.5  # line heights around a patch
HABIT = 0.6  # the lead that it takes to turn level writing over
PLAINLY_UPRIGHT = 0.8  # under this, writing is also looked at the other way up
KNOWN = 0.65  # uprightness of the page
DRAWN = 0.4  # chance of a figure


def closer_traces(model: Model, scan: Scan, page: Look, is_guessed: bool) -> Iterator[Trace]:
    """The lines of each such patch of writing, the largest patch first."""
    allowance = ALLOWANCE * np.prod(page.frame.shape)
    # In a script whose way up the network hardly knows, parts of every line seem to be upside down.
    knows_up = not is_guessed and page.uprightness(page.impression(page.written)) > KNOWN
    patches = [(patch, seen) for patch in _patches(page, knows_up) if (seen := page.impression(patch))]
    for patch, seen in sorted(patches, key=lambda pair: -pair[1].amount):
        height, outline = page.better_height(seen), _outline_around(page, patch, CONTEXT * seen.height)
        allowance -= as_polygon(outline).area * (HEIGHT / height) ** 2
        if allowance < 0:
            return
        turn = seen.angle - page.angle
        is_level = abs(wrapped(turn) if knows_up else wrapped(2 * turn) / 2) <= LEVEL
        look = Look.at(model, scan, outline, height, page.angle if is_level else seen.angle, page.levels)
        upright = _uprightness(look, page, patch)
        if (knows_up and upright < 0) if is_level else upright < PLAINLY_UPRIGHT:
            other = Look.at(model, scan, outline, height, look.angle + 180, page.levels)
            look = other if _uprightness(other, page, patch) > upright + HABIT * is_level else look
        yield from _on_patch(look, page, patch)


def _patches(look: Look, knows_up: bool) -> Iterator[Array]:
    """Masks of cells that lie together and are of one size and direction."""
    smooth = [cv2.blur(plane * look.written, (3, 3)) for plane in look.coarse[Coarse.ALONG_X :]]
    along, axis = smooth[0] + 1j * smooth[1], smooth[2] + 1j * smooth[3]
    slope = np.angle(axis, deg=True) / 2
    is_turned = np.abs(slope) > TURNED
    is_over = knows_up & ~is_turned & (along.real < -0.3 * np.abs(axis))
    is_level = ~is_turned & ~is_over
    kinds = [is_over, is_level & (look.heights < SMALL), is_level & (look.heights > LARGE)]
    kinds += [is_turned & (np.round(slope / 45) % 4 == eighth) for eighth in (1, 2, 3)]
    reach = np.ones((int(1.5 * HEIGHT / CELL),) * 2, np.uint8)
    for kind in kinds:
        cells = kind & look.written
        count, labels = cv2.connectedComponents(cv2.dilate(cells.view(np.uint8), reach))
        sizes = np.bincount(labels[cells], minlength=count)
        largest = np.argsort(-sizes, kind="stable")[:MOST_PATCHES]
        yield from (cells & (labels == label) for label in largest if sizes[label] >= SMALLEST_PATCH)


def _outline_around(look: Look, patch: Array, room: float) -> Points:
    corners = look.cells.to_page(cv2.convexHull(cv2.findNonZero(patch.view(np.uint8)))[:, 0])
    return shapely.get_coordinates(shapely.multipoints(corners).convex_hull.buffer(room, quad_segs=2))


def _uprightness(look: Look, page: Look, patch: Array) -> float:
    return look.uprightness(look.impression(look.cells.resample(patch.view(np.uint8), page.cells.matrix) > 0))


def _on_patch(look: Look, page: Look, patch: Array) -> Iterator[Trace]:
    near = cv2.dilate(patch.view(np.uint8), np.ones((3, 3), np.uint8))
    for trace in traces_in(look):
        x, y = np.round(page.cells.from_page(trace.baseline)).astype(int).clip(0, np.array(near.shape[::-1]) - 1).T
        on_patch = np.flatnonzero(near[y, x])
        # Close up, the twigs of a border pass for letters; the page's look has seen what they are part of.
        is_drawn = page.coarse[Coarse.INITIAL : Coarse.NOTE, y, x].sum(axis=0).mean() > DRAWN
        if len(on_patch) > max(1, len(x) / 2) and not is_drawn:
            # In a turned frame the network sees the main text on its side, and a note's line may run on into it.
            trimmed = replace(trace, baseline=trace.baseline[on_patch[0] : on_patch[-1] + 1])
            yield trace if look.angle == page.angle else trimmed
