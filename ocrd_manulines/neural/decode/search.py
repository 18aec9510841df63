"""Where the network looks: at the whole page, upright and at its scale, and again at writing that differs from it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from shapely import STRtree

from ...imaging.geometry import as_polygon, wrapped
from ...imaging.scan import Scan
from ..model.channels import HEIGHT, Normalization
from ..model.inference import Model
from .candidates import Trace
from .prediction import LEVEL, MOST_ZOOM, Impression, Look
from .refinement import closer_traces
from .ridges import traces_in

MOST_PIXELS = 24e6  # of one look
FIRST_PIXELS = 4e6  # of a look that rests on a guess
RIGHT_SIZE = (0.82, 1.6)  # heights of the page's lines, over the best, that need no other look
HABIT = 0.2  # the lead that it takes to turn a full page over
CONVINCING = 0.85  # uprightness; a script that the network does not know gets less, whichever way it stands
LITTLE = 6.0  # squares of a line's height; less writing may be a trace of more at another scale
SHORTEST = 0.3  # line heights
OUTSHONE = 0.65  # contrast of the writing over that of the image
SIDEWAYS = 55.0  # degrees from which a page is turned, and not skewed
ACROSS = 0.7  # cosine of two lines that cross
GLOSSED = 0.02  # share of glosses among the baselines, from which a page is looked at on a finer scale
GLOSS_ZOOM = 1.4  # more loses the words of the text as fast as it gains glosses
STRONG = 0.25  # mean of the baseline map along a line


@dataclass(frozen=True, eq=False)
class Sighting:
    """The look at the whole page, and all lines. `is_guessed` says that it could not be told which way is up."""

    look: Look
    traces: list[Trace]
    is_guessed: bool = False


@dataclass(frozen=True, eq=False)
class Search:
    """The search of a scan's area. A small part of a page should get the `levels` of the whole."""

    model: Model
    scan: Scan
    levels: Normalization | None = None

    def __call__(self, height: float, angle: float, *, keep_size: bool = False, keep_turn: bool = False) -> Sighting:
        """Start from a guess of the lines' height and angle. What is to be kept is not put in doubt."""
        look, seen = self._first_look(height, angle, keep_size)
        if seen is None:
            return Sighting(look, [])
        look, seen = self._settled(look, seen, keep_size, keep_turn)
        if self.levels is None and seen.amount > LITTLE:
            own = Normalization.of(look.rgb, look.written)
            # Beside a colour chart or a painting, pale writing would pass for show-through.
            if own.contrast < OUTSHONE * look.levels.contrast:
                return replace(self, levels=own)(look.height, look.angle, keep_size=keep_size, keep_turn=keep_turn)
        is_guessed = False
        if not keep_turn and seen.amount > 1 and look.uprightness(seen) < CONVINCING:
            look, is_guessed = self._right_way_up(look, seen)
        look = look if keep_size else self._for_glosses(look, seen)
        traces = [*traces_in(look), *closer_traces(self.model, self.scan, look, is_guessed)]
        return Sighting(look, _without_doubles([trace for trace in traces if _is_candidate(trace)]), is_guessed)

    def _settled(self, look: Look, seen: Impression, keep_size: bool, keep_turn: bool) -> tuple[Look, Impression]:
        """Look again where the network finds the lines to be of another height or angle."""
        for _ in range(2):
            if seen.amount < LITTLE:  # a few words get a closer look instead
                break
            height = look.height if keep_size else self._possible(look.better_height(seen))
            angle = _nearest_turn(seen.angle, look.angle, keep_turn or seen.upright < 0.2)
            angle = angle if abs(wrapped(angle - look.angle)) > LEVEL else look.angle
            if RIGHT_SIZE[0] < height / look.height < RIGHT_SIZE[1] and angle == look.angle:
                break
            other, seen_there = self._whole(height, angle)
            if seen_there is None:
                break
            look, seen = other, seen_there
        return look, seen

    def _for_glosses(self, look: Look, seen: Impression) -> Look:
        """Writing between the lines has too few pixels at the scale of the text."""
        height = self._possible(seen.height / GLOSS_ZOOM)
        is_needed = look.glossed > GLOSSED and height < 0.9 * look.height
        return replace(self._whole(height, look.angle)[0], zoom=seen.height / height) if is_needed else look

    def _first_look(self, height: float, angle: float, keep_size: bool) -> tuple[Look, Impression | None]:
        """A pitch that was measured on a picture or on the rows of a table can be so wrong that nothing shows."""
        tried = [self._whole(self._possible(height, MOST_PIXELS if keep_size else FIRST_PIXELS), angle)]
        for other in np.ptp(self.scan.area, axis=0).max() / np.array([25, 70]):
            if keep_size or _amount(tried[-1]) > LITTLE:
                break
            if all(abs(np.log(self._possible(other) / look.height)) > 0.6 for look, _ in tried):
                tried.append(self._whole(self._possible(other), angle))
        return max(tried, key=_amount)

    def _right_way_up(self, look: Look, seen: Impression) -> tuple[Look, bool]:
        """Most pages are scanned upright, so it takes plain evidence to turn one over."""
        other, seen_there = self._whole(look.height, look.angle + 180)
        if seen_there is None:
            return look, True
        lead = other.uprightness(seen_there) - look.uprightness(seen)
        doubt = HABIT + 1.2 / np.sqrt(seen.amount + 1)  # a few words can mislead
        turn = np.radians(look.angle - (self.scan.orientation or 0))
        if max(look.uprightness(seen), other.uprightness(seen_there)) < CONVINCING:
            # It is left as it was scanned, and if it runs up or down, it is more likely vertical script than turned.
            is_kept = np.cos(turn) > 0 if abs(np.cos(turn)) > np.cos(np.radians(SIDEWAYS)) else np.sin(turn) < 0
            return look if is_kept else other, True
        return other if lead > doubt * np.cos(turn) else look, abs(lead) < 2 * doubt

    def _whole(self, height: float, angle: float) -> tuple[Look, Impression | None]:
        look = Look.at(self.model, self.scan, self.scan.area, height, angle, self.levels)
        return look, look.impression(look.cells.mask(self.scan.area) > 0)

    def _possible(self, height: float, most_pixels: float = MOST_PIXELS) -> float:
        pixels = float(np.prod(np.ptp(self.scan.area, axis=0) + 1.0))
        return max(height, HEIGHT / MOST_ZOOM, HEIGHT * np.sqrt(pixels / most_pixels))


def _amount(sight: tuple[Look, Impression | None]) -> float:
    return sight[1].amount if sight[1] else 0


def _nearest_turn(seen: float, present: float, keep_turn: bool) -> float:
    return present + wrapped(2 * (seen - present)) / 2 if keep_turn else seen


def _is_candidate(trace: Trace) -> bool:
    return trace.strength > STRONG and trace.length > SHORTEST * trace.height


def _without_doubles(traces: list[Trace]) -> list[Trace]:
    """Of the traces that several looks give for one line, the one that was seen best; and none across others."""
    traces = sorted(traces, key=lambda t: -t.strength * t.fit * t.length**0.3)
    bands = [as_polygon(trace.band(0.45)) for trace in traces]
    tree, kept = STRtree(bands), set[int]()
    for index, band in enumerate(bands):
        others = kept.intersection(tree.query(band, "intersects").tolist())
        shared = sum(band.intersection(bands[other]).area for other in others)
        crossed = sum(abs(traces[index].along @ traces[other].along) < ACROSS for other in others)
        if shared < 0.35 * band.area and crossed < (1 if traces[index].length < 4 * traces[index].height else 2):
            kept.add(index)
    return [traces[index] for index in sorted(kept)]
