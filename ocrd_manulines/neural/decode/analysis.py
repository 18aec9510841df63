"""What the default sees on a page, and how that becomes lines. Bare pages and given regions both start here."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ...classical.measure.letters import GUESSED
from ...classical.measure.writing import Writing, measure_page
from ...classical.regions.sheet import Sheet
from ...imaging.frame import Frame
from ...imaging.geometry import clip_lines, turn_for, wrapped
from ...imaging.initials import line_of_initial
from ...imaging.polygons import Course, outlines
from ...imaging.scan import Scan
from ...records import Array, Direction, Line, Pitch, Points, Region, Segmentation
from ..model.channels import Coarse
from ..model.inference import Model
from .candidates import Trace, mean_of
from .confidence import page_confidence, rated
from .filtering import near_misses, outside, plausible
from .neighbours import pitch_of
from .search import SIDEWAYS, Search, Sighting

LOG = logging.getLogger("ocrd.manulines.pipeline")
USUAL_LINES = 45  # along the longer side of a page whose pitch cannot be measured
SLIGHT = 2.0  # degrees of skew, which the network minds less than the blur of turning the page
TURNED = 20.0  # degrees from the main text
CROWD = (3, 30.0)  # so many turned lines, or turned writing in squares of a line's height
NOTED = 0.05  # share of the writing that seems to be notes, from which the margins are crowded
BLOCK = 15  # lines of a text that has a texture to tell it by, which a palm leaf has not
COLUMNS, HINT = 5, 0.1  # lines of vertical script, and the chance of it that is then enough
MIRRORED = 0.4  # mean of that map, which faint writing keeps from getting much higher
FAINT = 40.0  # grey levels of contrast; ordinary ink has twice as many or more
SUREST_INITIAL = 0.85  # many transcribers give an initial no line


@dataclass(frozen=True, eq=False)
class PageAnalysis:
    """One page. `line_pitch` is the user's word; `page_pitch` is a stored value, and only a first guess."""

    scan: Scan
    model: Model
    given_direction: Direction | None = None
    line_pitch: float = 0
    page_pitch: float = 0
    separators: Sequence[Points] = ()
    upright: bool = False

    @cached_property
    def first_guess(self) -> Writing:
        """The pitch and the angle after Pintus et al."""
        expected = (self.scan.orientation or 0) + turn_for(self.given_direction)
        return measure_page(self.scan.roughly(), self.scan.area, expected)

    @cached_property
    def sighting(self) -> Sighting:
        """What the network finds, starting from that guess."""
        scan, writing, is_vertical = self.scan, self.first_guess, self.given_direction == "top-to-bottom"
        if self.line_pitch:
            Frame.at_pitch(scan.area, self.line_pitch, 0)  # refuses a pitch that is absurd for the page
        pitch = self.line_pitch or self.page_pitch or writing.pitch.value
        square = 90 * round(writing.angle / 90)
        return Search(self.model, scan)(
            pitch or np.ptp(scan.area, axis=0).max() / USUAL_LINES,
            square if abs(writing.angle - square) < SLIGHT else writing.angle,
            keep_size=bool(self.line_pitch),
            keep_turn=is_vertical or self.upright or abs(scan.orientation or 0) > SIDEWAYS,
        )

    @cached_property
    def candidates(self) -> list[Trace]:
        """All that was seen, with the chance of each to be a line."""
        return self.rated(self.sighting.traces)

    def rated(self, traces: Sequence[Trace]) -> list[Trace]:
        """Some traces on this page, with their chances."""
        return rated(traces, (self.scan.width, self.scan.height), self.model.calibration)

    @cached_property
    def traces(self) -> list[Trace]:
        """All lines on the page."""
        look, traces = self.sighting.look, plausible(self.candidates)
        if traces and self.sighting.is_guessed:
            LOG.warning("Which way is up could not be told; an orientation of %.0f is guessed", wrapped(look.angle))
        if traces and look.levels.contrast < FAINT and self._shows_through(traces):
            LOG.warning("The page's writing is so faint and blurred that it is taken for show-through")
            return []
        return outside(traces, self.separators)

    def _shows_through(self, traces: Sequence[Trace]) -> bool:
        """The network sees too coarse a page to tell faded ink, which keeps its edges, from what shows through."""
        sheet = Sheet.of(self.scan, self.sighting.look.line_height, self.sighting.look.angle, ())
        is_mirrored = mean_of(traces, [trace.said(Coarse.MIRRORED) for trace in traces]) > MIRRORED
        return sum((sheet.is_blurred, sheet.is_in_the_grain, is_mirrored)) > 1  # each alone has cost a page its lines

    @cached_property
    def lined(self) -> Array:
        """The cells of the page's look that those lines take."""
        return self.sighting.look.cells.mask(*(trace.band() for trace in self.traces))

    @cached_property
    def direction(self) -> Direction | None:
        """The given one, or else that which the network sees, which can only be the vertical one."""
        said = mean_of(self.traces, [trace.said(Coarse.COLUMN) for trace in self.traces]) if self.traces else 0
        turn = wrapped(self.sighting.look.angle - (self.scan.orientation or 0) - turn_for("top-to-bottom"))
        # A page of lines that run down it, in no script that the network knows turned, needs less evidence.
        runs_down = abs(turn) < TURNED and len(self.traces) >= COLUMNS
        is_vertical = said > 0.5 or (runs_down and (said > HINT or self.sighting.is_guessed))
        return self.given_direction or ("top-to-bottom" if is_vertical else None)

    @property
    def has_crowded_margins(self) -> bool:
        """Whether there are many notes, or some in other directions, so that the end of the text is unsure."""
        look = self.sighting.look
        is_plain = look.written & (look.coarse[Coarse.INITIAL : Coarse.NOTE].sum(axis=0) < 0.05)  # not a leafy border
        turned = np.count_nonzero(is_plain & (look.coarse[Coarse.AXIS_X] < np.cos(np.radians(2 * TURNED))))
        is_note = (look.coarse[Coarse.NOTE] > 0.5) & (self.lined > 0)  # pen flourishes may seem notes, but get no lines
        noted = np.count_nonzero(is_plain & is_note) / (is_plain.sum() + 1)
        lines = sum(abs(wrapped(trace.angle - look.angle)) > TURNED for trace in self.traces)
        is_block = sum(trace.said(Coarse.NOTE) < 0.5 for trace in self.traces) >= BLOCK
        is_crowded = lines >= CROWD[0] or turned / look.square > CROWD[1] or (noted > NOTED and is_block)
        if len(self.traces) < CROWD[0] or not is_crowded:
            return False
        return not turn_for(self.direction) and mean_of(self.traces, [t.said(Coarse.TABLE) for t in self.traces]) < 0.5

    @property
    def writing(self) -> Writing:
        """The first guess, turned the right way up; or the network's angle and scale where it ran across the lines."""
        guess, look = self.first_guess, self.sighting.look
        angle = guess.angle + 180 * round((look.angle - guess.angle) / 180)
        if guess.pitch.value and abs(angle - look.angle) < TURNED:
            return replace(guess, angle=angle)
        return Writing(look.angle, Pitch(pitch_of(self.traces) or look.line_height, GUESSED))

    @property
    def orientation(self) -> float:
        """The clockwise turn that makes the page upright."""
        return wrapped(self.sighting.look.angle - turn_for(self.direction))

    def lines(self, traces: Sequence[Trace], vertical: Sequence[Trace]) -> dict[Trace, Line]:
        """The finished line of each trace. Those of `vertical` script get their centre line."""
        polygons = outlines(self.scan, [Course(trace.baseline, trace.above, trace.below) for trace in traces])
        lifts = {trace: (trace.above - trace.below) / 2 * trace.up for trace in vertical}
        lines = {}
        for trace, polygon in zip(traces, polygons, strict=True):
            baseline = shapely.linestrings(trace.baseline + lifts.get(trace, 0)).simplify(0.04 * trace.height)
            kind = "InterlinearLine" if trace.gloss else None
            lines[trace] = Line(polygon, shapely.get_coordinates(baseline), round(trace.chance, 3), kind)
        return lines

    def initial_lines(self, outline: Points, orientation: float) -> tuple[Line, ...]:
        """The one line of a large initial."""
        look = self.sighting.look
        chances = look.coarse[Coarse.INITIAL][look.cells.mask(outline) > 0]
        confidence = round(SUREST_INITIAL * float(chances.mean()), 3) if chances.size else 0.0
        return tuple(
            clip_lines([replace(line_of_initial(self.scan, outline, orientation), confidence=confidence)], outline)
        )

    def pitch(self, traces: Sequence[Trace]) -> Pitch:
        """That of the lines found. A lone line has none to measure, and gets its height."""
        traces = [trace for trace in traces if not trace.gloss]
        if self.line_pitch or not traces:
            return Pitch(self.line_pitch or None, float(bool(self.line_pitch)))
        if pitch := pitch_of(traces):
            return Pitch(pitch, mean_of(traces, [trace.chance for trace in traces]) * (1 - 1 / len(traces)))
        return Pitch(mean_of(traces, [trace.height for trace in traces]), 0.1)

    def result(
        self,
        regions: Sequence[Region],
        traces: Sequence[Trace],
        pitch: Pitch,
        searched: Sequence[Points],
        left_out: Sequence[Points],
    ) -> Segmentation:
        """The page. Its confidence speaks of the `searched` outlines, less those `left_out`."""
        look, scan = self.sighting.look, self.scan
        cells = look.cells.mask(*searched) > look.cells.mask(*left_out)
        confidence = page_confidence(look, cells, traces, near_misses(self.candidates))
        is_turned = traces and abs(wrapped(self.orientation - (scan.orientation or 0))) > SIDEWAYS
        turn = wrapped(90 * round(self.orientation / 90)) if is_turned else None
        return Segmentation(scan.width, scan.height, pitch, tuple(regions), (), round(confidence, 3), turn)
