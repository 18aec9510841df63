"""A page's way through the default, up to its rated lines. Bare pages and given regions both start here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...imaging.frame import Frame
from ...imaging.geometry import turn_for, wrapped
from ...imaging.scan import Scan
from ...records import Array, Direction, Points
from ..model.channels import CellMap
from ..model.inference import Model
from .candidates import Candidate, are_entries, main_angle, mean_of
from .clipping import outside
from .confidence import kept_and_missed, page_confidence, rated
from .dashes import dashes_in
from .detection import candidates_from, detect_pieces
from .direction import horizontal_direction
from .neighbours import pitch_of
from .orientation import DOUBTFUL_UPRIGHTNESS, SIDEWAYS_ANGLE, is_vertical, lie_as_scanned
from .prediction import Prediction
from .scale import PagePredictor

MIN_TURNED_ANGLE = 20.0  # degrees from the main text
MIN_TURNED_LINES = 3
MIN_NOTE_SHARE = 0.05  # of notes in the length of all lines
MIN_TEXTURE_LINES = 15  # of a text that has a texture to tell it by, which a palm leaf has not


@dataclass(frozen=True)
class Hints:
    """What is known of a page beforehand. `line_pitch` is the user's word; `guessed_pitch` only a place to start."""

    direction: Direction | None = None
    line_pitch: float = 0
    guessed_pitch: float = 0
    upright: bool = False
    separators: Sequence[Points] = ()


@dataclass(frozen=True, eq=False)
class PageAnalysis:
    """The lines of a page, in its own coordinates. `orientation` is the clockwise turn that makes it upright."""

    scan: Scan
    model: Model
    hints: Hints
    prediction: Prediction
    lines: list[Candidate]
    near_misses: list[Candidate]
    direction: Direction | None = None
    direction_is_sure: bool = True
    way_up_is_sure: bool = True
    missed_share: float = 0.0  # of the writing, which has no lines in the opinion of another method

    @property
    def size(self) -> tuple[int, int]:
        return self.scan.width, self.scan.height

    @property
    def orientation(self) -> float:
        return wrapped(self.prediction.angle - turn_for(self.direction))

    @property
    def turn(self) -> float | None:
        """The orientation in quarter turns, if the page is to be turned."""
        is_turned = self.lines and abs(wrapped(self.orientation - (self.scan.orientation or 0))) > SIDEWAYS_ANGLE
        return (
            wrapped(90 * round(self.orientation / 90))
            if is_turned and not _keeps_way_up(self.scan, self.hints)
            else None
        )

    @cached_property
    def line_mask(self) -> Array:
        """The cells of the prediction that the lines take."""
        return self.prediction.cells.mask(*(line.band() for line in self.lines))

    def confidence(self, lines: Sequence[Candidate], searched: Sequence[Points], left_out: Sequence[Points]) -> float:
        """That those are all the lines in the `searched` outlines, less the ones `left_out`."""
        cells = self.prediction.cells.mask(*searched) > self.prediction.cells.mask(*left_out)
        return min(page_confidence(self.prediction, cells, lines, self.near_misses), 1 - self.missed_share)

    def table_probability(self, outline: Points) -> float:
        """That of the line with this outline to be an entry of a table."""
        return float(self.prediction.cell_maps[CellMap.TABLE][self.prediction.cell_at(outline.mean(axis=0))])

    @property
    def main_text(self) -> tuple[float, float]:
        """Its angle and its pitch."""
        angle, height = self.prediction.angle, self.prediction.line_height
        level = (line for line in self.lines if abs(wrapped(line.angle - angle)) < MIN_TURNED_ANGLE)
        main = [line for line in level if line.probability(CellMap.NOTE) < 0.5]
        return main_angle(main) if main else angle, pitch_of(main) or height

    @property
    def has_crowded_margins(self) -> bool:
        """Whether there are many notes, or some in other directions, among which the end of the text is unsure."""
        if mean_of(self.lines, CellMap.LATIN) > 0.5 and not self.model.is_format_1:  # it has learnt such notes well
            return False
        turned = sum(abs(wrapped(line.angle - self.prediction.angle)) > MIN_TURNED_ANGLE for line in self.lines)
        notes = sum(line.length * (line.probability(CellMap.NOTE) > 0.5) for line in self.lines)
        is_noted = len(self.lines) >= MIN_TEXTURE_LINES and notes > MIN_NOTE_SHARE * sum(n.length for n in self.lines)
        is_prose = not turn_for(self.direction) and not are_entries(self.lines)
        return is_prose and (turned >= MIN_TURNED_LINES or is_noted)


def analyse_page(scan: Scan, model: Model, hints: Hints) -> PageAnalysis:
    """Scale and orientation, then pieces of lines, whole candidates, their confidence, and the direction of reading."""
    predictor = predictor_for(scan, model, hints)
    prediction, found = predictor(hints.line_pitch or hints.guessed_pitch, bool(hints.line_pitch))
    if found is None:
        return PageAnalysis(scan, model, hints, prediction, [], [], hints.direction)
    lines, near_misses = lines_in(prediction, scan, model)
    if lie_as_scanned(lines, prediction.angle, predictor.expected_angle):
        prediction = predictor.as_scanned(hints.line_pitch or mean_of(lines, "height"))
        lines, near_misses = lines_in(prediction, scan, model)
    direction, is_sure = horizontal_direction(lines)
    is_doubtful = found.uprightness(prediction.angle) < DOUBTFUL_UPRIGHTNESS  # as cursive Hebrew often is
    if is_vertical(found, prediction.angle, scan.orientation or 0):
        direction, is_sure, is_doubtful = "top-to-bottom", True, False
    return PageAnalysis(
        scan,
        model,
        hints,
        prediction,
        outside(lines, hints.separators),
        near_misses,
        hints.direction or direction,
        direction_is_sure=bool(hints.direction) or (is_sure and not is_doubtful and not model.is_format_1),
        way_up_is_sure=_keeps_way_up(scan, hints) or not is_doubtful,
    )


def predictor_for(scan: Scan, model: Model, hints: Hints) -> PagePredictor:
    if hints.line_pitch:
        Frame.at_pitch(scan.area, hints.line_pitch, 0)  # refuses a pitch that is absurd for the page
    expected = (scan.orientation or 0) + turn_for(hints.direction)
    return PagePredictor(model, scan, expected, _keeps_way_up(scan, hints))


def lines_in(prediction: Prediction, scan: Scan, model: Model) -> tuple[list[Candidate], list[Candidate]]:
    """The lines that a prediction and its refinements show, and the candidates that were nearly kept."""
    candidates = candidates_from(detect_pieces(model, scan, prediction), model.classifiers.same_line)
    lines, near_misses = kept_and_missed(rated(candidates, prediction.angle, (scan.width, scan.height), model), model)
    dashes = dashes_in(prediction, scan.area, lines)
    return lines + dashes, outside(near_misses, [dash.band() for dash in dashes])


def _keeps_way_up(scan: Scan, hints: Hints) -> bool:
    """The user's word, a turn that the camera or another step has stated, and vertical script settle the way up."""
    return hints.upright or abs(scan.orientation or 0) > SIDEWAYS_ANGLE or hints.direction == "top-to-bottom"
