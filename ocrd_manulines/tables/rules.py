"""The rules on a page. Lengths are in line heights in the frame of the table, unless they are called pixels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from scipy.ndimage import median_filter

from ..imaging.frame import Frame
from ..imaging.geometry import Box, image_outline
from ..imaging.image import abs_gradient, box, runs
from ..imaging.scan import Scan
from ..records import Array
from .paths import best_paths

PIXELS_PER_LINE = 20  # to a line's height
MAX_PIXELS = 30e6  # of the working image
# Pixels along a rule that are averaged, and such pieces of which most must show it.
PIECE_LENGTH, PIECES_PER_STRIP = 5, 5
STRIP_LENGTH = PIECE_LENGTH * PIECES_PER_STRIP
MAX_RULE_WIDTH = 9  # pixels across a rule
MIN_RULE_DARKNESS = 0.008  # the darkness of a rule that can be seen, as a share of its ground
ROUGHNESS_WEIGHT = 2.0  # of the change along a stroke, against its darkness
MAX_SLOPE, SLOPE_COUNT = 0.06, 41  # of a column's rule against the upright of the writing, and how many are tried
MAX_BEND = 8  # pixels by which a rule may leave its straight course
BENDING_COST = 0.3  # for each pixel, where a strip that shows the rule gains 1
MIN_STRIPS = 3  # in a row that show a rule
MIN_RULED_SHARE = 0.7  # of the width of a column that its row's rule must cover


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule down the page. At each of the heights `y`: its `x`, and whether it is `seen`."""

    x: Array
    y: Array
    seen: Array
    darkness: float

    def share_seen(self, top: float, bottom: float) -> float:
        """Of its course between two heights, or at the nearest place that was looked at."""
        between = (self.y > top) & (self.y < bottom)
        return float(self.seen[between].mean() if between.any() else self.seen[np.abs(self.y - top).argmin()])


class Ruling:
    """The thin, straight strokes in a part of the page."""

    def __init__(self, scan: Scan, frame: Frame, area: Box) -> None:
        self.area = area
        self.scale = min(PIXELS_PER_LINE, float(np.sqrt(MAX_PIXELS / max(area.area, 1))))
        matrix = np.array(
            [(self.scale, 0, -area.left * self.scale), (0, self.scale, -area.top * self.scale), (0, 0, 1)]
        )
        height, width = (
            STRIP_LENGTH * max(2, int(np.ceil(side * self.scale / STRIP_LENGTH))) for side in (area.height, area.width)
        )
        self._frame = Frame(matrix @ frame.matrix, (height, width))
        self._grey = scan.view(self._frame)
        # Beyond the image its edge is repeated, which looks like rules.
        self._inside = self._frame.mask(image_outline(scan.width, scan.height))

    @cached_property
    def column_rules(self) -> list[Rule]:
        """From the left. A double rule is one."""
        darkness, evidence = self._upright_ridges[1], self._upright_ridges[2].copy()
        paths = _bent(evidence, _straight_courses(evidence))
        strips = np.arange(len(evidence))
        y = self.area.top + (strips + 0.5) * STRIP_LENGTH / self.scale
        rules = []
        for path in sorted(paths, key=lambda path: -evidence[strips, path].sum()):
            seen = evidence[strips, path] > 0.5
            if _longest_run(seen) >= MIN_STRIPS:
                x = self.area.left + _smoothed(path, seen) / self.scale
                rules.append(Rule(x, y, seen, float(np.median(darkness[strips, path][seen]))))
                near = np.clip(path[seen, None] + np.arange(-MAX_BEND, MAX_BEND + 1), 0, evidence.shape[1] - 1)
                evidence[strips[seen, None], near] = 0
        return sorted(rules, key=lambda rule: rule.x.mean())

    def row_rules(self, left: float, right: float, long: bool = True) -> tuple[Array, Array]:
        """The y and the darkness of each rule across a column. A `long` one runs on over several letters beyond it."""
        _, darkness, evidence = self._level_ridges
        middles = self.area.left + (np.arange(len(evidence)) + 0.5) * STRIP_LENGTH / self.scale
        reach = np.abs(middles - (left + right) / 2)
        strips = reach <= max(reach.min(), 1.3 if long else (right - left) / 2 - 0.6)
        share = (self._long_evidence if long else cv2.dilate(evidence, box(3, 1)))[strips].mean(axis=0)
        sharp = cv2.GaussianBlur((share + evidence[strips].mean(axis=0))[None], (0, 0), 1.5)[0]
        sharp += np.linspace(0, 1e-4, len(sharp), dtype=np.float32)  # a plateau has one peak
        peaks = np.flatnonzero(
            (sharp == cv2.dilate(sharp[None], box(MAX_RULE_WIDTH + 4, 1))[0]) & (share > MIN_RULED_SHARE)
        )
        dark = np.median(cv2.dilate(darkness[strips], box(5, 1))[:, peaks], axis=0)
        return self.area.top + peaks / self.scale, np.maximum(dark, MIN_RULE_DARKNESS)

    def runs_between(self, rule: Rule, top: float, bottom: float) -> bool:
        """Whether a column's rule is drawn between two heights, which may be less than a line apart."""
        pieces = self._upright_ridges[0]
        start, stop = (
            int(np.clip((y - self.area.top) * self.scale / PIECE_LENGTH, 0, len(pieces) - 1)) for y in (top, bottom)
        )
        x = (np.interp((top + bottom) / 2, rule.y, rule.x) - self.area.left) * self.scale
        place = int(np.clip(round(x), 2, pieces.shape[1] - 3))
        return bool(np.mean(pieces[start : stop + 1, place - 2 : place + 3].max(axis=1) > 0.3 * rule.darkness) >= 0.5)

    def ink_across(self, left: float, right: float, y: float) -> tuple[Array, Array]:
        """Places along a line, and how much the letter bodies darken each. A rule that crosses the line does not."""
        start, stop = (
            int(np.clip((x - self.area.left) * self.scale, 0, self._grey.shape[1] - 1)) for x in (left, right)
        )
        middle, reach = round((y - self.area.top) * self.scale), round(0.3 * self.scale)
        band = self._grey[max(0, middle - reach) : max(1, middle + reach + 1), start : stop + 1]
        band = band if band.size else self._grey[-1:, start : stop + 1]
        return self.area.left + np.arange(start, stop + 1) / self.scale, np.ptp(band, axis=0).astype(float)

    @cached_property
    def _upright_ridges(self) -> tuple[Array, Array, Array]:
        return _ridges(self._grey, self._inside)

    @cached_property
    def _level_ridges(self) -> tuple[Array, Array, Array]:
        return _ridges(cv2.transpose(self._grey), cv2.transpose(self._inside))

    @cached_property
    def _long_evidence(self) -> Array:
        """The mean evidence along the best of some straight courses through each place. Dashes have little."""
        evidence = self._level_ridges[2]
        best = np.zeros_like(evidence)
        for slope in np.linspace(-2, 2, 9):  # pixels in a strip
            kernel = np.zeros((5, 9), np.float32)
            kernel[np.arange(5), 4 + np.round(slope * np.arange(-2, 3)).astype(int)] = 1 / 5
            np.maximum(best, cv2.filter2D(evidence, -1, kernel, borderType=cv2.BORDER_CONSTANT), out=best)
        return best


def _ridges(grey: Array, inside: Array) -> tuple[Array, Array, Array]:
    """The darkness of upright strokes at each x: in each piece, in each strip, and how sure that is, from 0 to 1."""
    size = grey.shape[1], grey.shape[0] // PIECE_LENGTH
    pieces, roughness = (
        cv2.resize(image, size, interpolation=cv2.INTER_AREA).astype(np.float32)
        for image in (grey, abs_gradient(grey, 0))
    )
    ground = cv2.morphologyEx(pieces, cv2.MORPH_CLOSE, box(MAX_RULE_WIDTH, 1))
    # Writing is as dark as a rule, but changes along it.
    grain = float(np.median(roughness[::3, ::7]))
    roughness = np.maximum(cv2.blur(roughness, (5, 1)) - 2 * grain, 0)
    dark = (ground - pieces - ROUGHNESS_WEIGHT * roughness) / np.maximum(ground, 60)
    dark = cv2.dilate(dark, box(3, 1)) * inside[PIECE_LENGTH // 2 :: PIECE_LENGTH]
    darkness = np.sort(dark.reshape(-1, PIECES_PER_STRIP, size[0]), axis=1)[
        :, PIECES_PER_STRIP // 2 - 1 : PIECES_PER_STRIP // 2 + 1
    ].mean(axis=1)
    around = median_filter(np.maximum(darkness[:, ::3], 0), (1, 15), mode="nearest")
    around = np.repeat(around, 3, axis=1)[:, : size[0]]
    noise = np.maximum(np.maximum(around, np.median(around)), MIN_RULE_DARKNESS / 2)
    return dark, darkness, np.clip((darkness - around) / (2.5 * noise), 0, 1).astype(np.float32) ** 2


def _straight_courses(evidence: Array) -> Array:
    """The x in each strip of the straight lines with most evidence, by the Hough transform."""
    strips, width = evidence.shape
    along = (np.arange(strips) - (strips - 1) / 2) * STRIP_LENGTH
    shifts = np.round(np.linspace(-MAX_SLOPE, MAX_SLOPE, SLOPE_COUNT)[:, None] * along).astype(int)
    slack, rim = int(MAX_SLOPE / SLOPE_COUNT * along[-1]), int(np.abs(shifts).max())
    padded = np.pad(cv2.dilate(evidence, box(2 * slack, 1)), ((0, 0), (rim, rim)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, width, axis=1)
    votes = np.array([windows[np.arange(strips), rim + shift].sum(axis=0) for shift in shifts])
    votes = cv2.GaussianBlur(votes, (3, 3), 0)  # so that the middle of a plateau wins
    best = votes.max(axis=0)
    peaks = np.flatnonzero((best == cv2.dilate(best[None], box(MAX_BEND, 1))[0]) & (best >= 0.6 * MIN_STRIPS))
    return peaks[:, None] + shifts[votes[:, peaks].argmax(axis=0)]


def _bent(evidence: Array, courses: Array) -> Array:
    """The path near each course that gathers most evidence and bends least."""
    offsets = np.arange(-MAX_BEND, MAX_BEND + 1)
    places = np.clip(courses[..., None] + offsets, 0, evidence.shape[1] - 1)
    gains = cv2.blur(evidence, (3, 1))[np.arange(len(evidence))[:, None], places] - 0.02 * np.abs(offsets)
    return np.take_along_axis(places, best_paths(gains, BENDING_COST)[..., None], axis=2)[..., 0]


def _longest_run(seen: Array) -> int:
    return int(np.diff(runs(seen)).max(initial=0))


def _smoothed(path: Array, seen: Array) -> Array:
    """A curve through the places where a rule is seen. It runs on straight beyond them."""
    strips, known = np.arange(len(path)), np.flatnonzero(seen)
    straight = np.polyval(np.polyfit(known, path[known], 1), strips)
    bend = np.polyfit(known, (path - straight)[known], min(3, len(known) // 6))
    return straight + np.polyval(bend, np.clip(strips, known[0], known[-1]))
