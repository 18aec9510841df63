"""Lines among the keypoints that a classifier, trained on the page itself, takes for text."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...imaging.image import PITCH, blur, box, px
from ...imaging.seams import MAX_NEIGHBOUR_DISTANCE
from ...records import Array
from .block import Block, Rows
from .flow import Flow
from .profile import profile_peaks, valleys

LOG = logging.getLogger("ocrd.manulines.athena")
BIN_HEIGHT = PITCH // 4  # section 6.2
KEYPOINT_SIZE_RANGE = (0.05 * PITCH, 0.25 * PITCH)  # of text keypoints, section 6.2
BAND_PIXELS = 1_000_000  # that go through SIFT at once
SAMPLE_SIZE = 600  # keypoints of each class to learn from
MIN_KEYPOINTS = 40  # with fewer in a class there is nothing to learn
MASK_PITCH = 8  # pixels a line in the coarse mask
MIN_PEAK_DISTANCE = 0.6 * PITCH
MIN_PEAK_SHARE = 0.05  # of the mean peak
MIN_TEXT_SHARE = 0.4  # of the share that text keypoints have amid the text; on a picture they have less
MIN_RECALL = 0.5  # where less than this share of a region's surest text is recognized, the page does not know its hand
MIN_DENSITY_SHARE = 0.25  # share of their usual density under which text keypoints are strays


class Keypoints(NamedTuple):
    """The whole-pixel (x, y) of each SIFT keypoint, whether its size fits text, and its descriptor."""

    places: Array
    fits: Array
    descriptors: Array

    @classmethod
    def of(cls, ink: Array) -> Keypoints:
        """SIFT takes about 250 bytes a pixel, so a large page goes through it in bands."""
        step, bands = max(BAND_PIXELS // ink.shape[1], 8 * PITCH), []
        for top in range(0, len(ink), step):
            start = max(0, top - 2 * PITCH)
            places, *rest = cls._of_band(ink[start : top + step + 2 * PITCH])
            places[:, 1] += start
            is_own = (places[:, 1] >= top) & (places[:, 1] < top + step)
            bands.append([part[is_own] for part in (places, *rest)])
        return cls(*map(np.concatenate, zip(*bands, strict=True)))

    @classmethod
    def _of_band(cls, ink: Array) -> Keypoints:
        picture = cv2.convertScaleAbs(1 - ink, alpha=255)
        near_ink = cv2.dilate((ink > 0.25).astype(np.uint8), box(5, 5))
        found, descriptors = cv2.SIFT.create().detectAndCompute(picture, near_ink)
        if not found:
            return cls(np.empty((0, 2), int), np.empty(0, bool), np.empty((0, 128), np.float32))
        sizes = np.array([point.size for point in found])
        return cls(
            np.array([point.pt for point in found]).astype(int),
            (sizes >= KEYPOINT_SIZE_RANGE[0]) & (sizes <= KEYPOINT_SIZE_RANGE[1]),
            descriptors,
        )

    def within(self, mask: Array) -> Array:
        return mask[self.places[:, 1], self.places[:, 0]]


@dataclass(frozen=True)
class Athena:
    """Pintus, Yang and Rushmeier, "ATHENA: Automatic Text Height ExtractioN for the Analysis of text lines in old
    handwritten manuscripts", section 6.

    `largest_window` is N of section 6.1, in pitches; `seed` picks the keypoints to learn from. Departures: keypoints
    are taken from the ink map; the SVM learns from a sample of them; curved lines are straightened first; and a line
    runs only where text keypoints prevail, not across the whole image.
    """

    seed: int = 0
    largest_window: int = 5

    def __call__(self, block: Block) -> Rows:
        """The lines of a block that is all there is to learn from."""
        return self.trained_on(block)(block)

    def trained_on(self, page: Block) -> TrainedAthena:
        """Sections 6.1 and 6.2: the method for the regions of a page, having learnt from all of it, pictures too."""
        points = Keypoints.of(page.ink)
        labels = points.fits & points.within(coarse_mask(page.ink, self.largest_window))
        if min(labels.sum(), (~labels).sum()) < MIN_KEYPOINTS:
            LOG.info("The page has too little text, or too little else, to train on; keypoints count as text by size")
            return TrainedAthena(None, self.largest_window)
        return TrainedAthena(train(points.descriptors, labels, self.seed), self.largest_window)


@dataclass(frozen=True)
class TrainedAthena:
    """`classifier` flags the descriptors of text; without one, the size of a keypoint decides."""

    classifier: Callable[[Array], Array] | None
    largest_window: int

    def __call__(self, block: Block) -> Rows:
        flow = Flow.of(block)
        return flow.bend_rows(rows_of(*self._text(flow.straighten(block.ink))))

    def text_mask(self, page: Block) -> Array:
        """True on the text of a block, and false on its pictures and its bare ground."""
        places, area = self._text(page.ink)
        if not len(places):
            return np.zeros(area.shape, bool)
        near = density(places, area.shape)
        return area & (near > MIN_DENSITY_SHARE * np.median(near[places[:, 1], places[:, 0]]))

    def _text(self, ink: Array) -> tuple[Array, Array]:
        """The places of the text keypoints, and the area in which they prevail."""
        points = Keypoints.of(ink)
        if self.classifier and len(points.places):
            is_text = self.classifier(points.descriptors)
            surest = points.within(coarse_mask(ink, self.largest_window))
            usual = is_text[surest if surest.sum() >= MIN_KEYPOINTS else slice(None)].mean()
            if usual >= MIN_RECALL:
                area = density(points.places[is_text], ink.shape) >= MIN_TEXT_SHARE * usual * density(
                    points.places, ink.shape
                )
                return points.places[is_text & points.within(area)], area
        return points.places[points.fits], np.ones(ink.shape, bool)


def coarse_mask(ink: Array, largest_window: int) -> Array:
    """Section 6.1: pixels whose window of n pitches has its strongest period n times, for each n from 2."""
    small = cv2.resize(ink, None, fx=MASK_PITCH / PITCH, fy=MASK_PITCH / PITCH, interpolation=cv2.INTER_AREA)
    mask = np.ones(small.shape, bool)
    for n in range(2, largest_window + 1):
        side = n * MASK_PITCH
        sums = np.pad(cv2.blur(small, (side, 1)), ((side // 2, side // 2 - 1), (0, 0)))
        spectra = np.abs(np.fft.rfft(sliding_window_view(sums, side, axis=0)))
        mask &= spectra[..., 1:].argmax(axis=2) + 1 == n
    return cv2.resize(mask.astype(np.uint8), ink.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0


def train(descriptors: Array, labels: Array, seed: int) -> Callable[[Array], Array]:
    """Section 6.2: a C-SVM with a Gaussian kernel, fitted to the rough labels."""
    from sklearn.metrics.pairwise import rbf_kernel  # a second's import, which the other methods need not pay
    from sklearn.svm import SVC

    random = np.random.default_rng(seed)
    sample = np.concatenate([random.permutation(np.flatnonzero(kind))[:SAMPLE_SIZE] for kind in (labels, ~labels)])
    gamma = 1 / (2 * max(float(descriptors[sample].var(axis=0).sum()), 1))
    machine = SVC(kernel="precomputed", class_weight="balanced")
    machine.fit(rbf_kernel(descriptors[sample], gamma=gamma), labels[sample])
    support, weights = descriptors[sample][machine.support_], machine.dual_coef_[0].astype(np.float32)

    def is_text(others: Array) -> Array:
        parts = np.array_split(others, len(others) // 4000 + 1)  # keeps the kernel matrix small
        return (
            np.concatenate([rbf_kernel(part, support, gamma=gamma) @ weights for part in parts]) > -machine.intercept_
        )

    return is_text


def density(places: Array, shape: tuple[int, ...]) -> Array:
    """How many of the points lie within about a word of each pixel."""
    counts = np.zeros((shape[0] // BIN_HEIGHT + 1, shape[1] // BIN_HEIGHT + 1), np.float32)
    np.add.at(counts, tuple((places // BIN_HEIGHT).T[::-1]), 1)
    near = blur(counts, 0.7 * PITCH / BIN_HEIGHT, 0.5 * PITCH / BIN_HEIGHT)
    return np.repeat(np.repeat(near, BIN_HEIGHT, axis=0), BIN_HEIGHT, axis=1)[: shape[0], : shape[1]]


def rows_of(places: Array, area: Array) -> Rows:
    """Section 6.2: lines at the maxima of the text keypoints' profile, borders at the minima beside them."""
    counts = np.bincount(places[:, 1], minlength=len(area)).astype(np.float32)
    # Bins of a quarter pitch, at every offset, so that the result is not rounded to them.
    profile = blur(cv2.blur(counts[:, None], (1, BIN_HEIGHT)), 0.1, 0.1 * PITCH)[:, 0]
    peaks = profile_peaks(profile, MIN_PEAK_DISTANCE, MIN_PEAK_SHARE)
    if not len(peaks):
        return Rows(*np.empty((3, 0, area.shape[1]), np.float32))
    middle, top, bottom = (
        np.repeat(y[:, None], area.shape[1], axis=1).astype(np.float32)
        for y in (peaks, *valleys(profile, peaks, int(MAX_NEIGHBOUR_DISTANCE)))
    )
    bridged = cv2.morphologyEx(area[peaks].astype(np.uint8), cv2.MORPH_CLOSE, box(px(1.5), 1)) > 0
    return Rows(np.where(bridged, middle, np.nan), top, bottom)
