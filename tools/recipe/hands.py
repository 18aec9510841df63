"""Stocks of words to write with: set in a font and roughened, or cut from the lines of a real page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont

from ocrd_manulines.imaging.image import runs
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.records import Array
from ocrd_manulines.training.augmentation import clouds, ink_of
from ocrd_manulines.training.pages import ScriptClass, TrainingPage, TrueLine

from .scripts import CAPITALS, NASKH, NASTALIQ, NUMBERS, VERTICAL, Script

LINE_SIZE = 22  # pixels that a line is high on a generated page
WORD_ROWS, BASELINE_ROW = 48, 30  # of each word's picture, and the row of its baseline
SUPERSAMPLING = 2  # words are set so many times larger, and then reduced
EM = 40


@dataclass(frozen=True, eq=False)
class Hand:
    """Words as ink from 0 to 1, the usual gap between them in pixels, and the share of a line above its baseline."""

    words: list[Array]
    gap: float
    above: float
    script: ScriptClass | None = None

    def line(self, random: Generator, length: float) -> Array:
        """As many words as fill about that length, and one at least."""
        strip = np.zeros((WORD_ROWS, max(int(length), LINE_SIZE // 3)), np.float32)
        start = end = 0
        while not end or strip.shape[1] - start > 0.4 * LINE_SIZE:
            word = self.words[random.integers(len(self.words))][:, : strip.shape[1] - start]
            end = start + word.shape[1]
            strip[:, start:end] = np.maximum(strip[:, start:end], word * random.uniform(0.8, 1))
            gap = self.gap * random.uniform(0.4, 1.6) + LINE_SIZE * random.uniform(0.4, 1.2) * (random.random() < 0.03)
            start = max(start + 2, end + int(gap))
        return strip[:, :end]


def font_hand(random: Generator, script: Script, count: int = 36, is_scratched: bool = False) -> Hand:
    """A hand that has its own slant, width, pen and tremor. A stylus scratches thin, wide letters, one by one."""
    font = ImageFont.truetype(script.font(random), EM)
    marked = script.marked * (1 if not script.is_spaced else random.choice([0, 0.2, 1]))
    texts = [script.word(random, marked) for _ in range(count)]
    if script is NUMBERS:
        texts = [text[: random.integers(1, 5)] + random.choice(["", "", "."]) for text in texts]
    if script is NASKH and random.random() < 0.4:  # a scribe draws out a stroke to fill a line
        texts[:2] = ("س" + "ـ" * random.integers(4, 25) + text for text in texts[:2])
    if script is CAPITALS and random.random() < 0.4:  # spaced out, as in a title
        texts = [" ".join(text) for text in texts]
    if is_scratched:
        texts = [script.word(random, 0.7 * marked, 1) for _ in range(2 * count)]
    words = [(_set_downwards if script in VERTICAL else _set)(text, font) for text in texts]
    profile = sum(word.sum(axis=1) for word in words)
    top, bottom = np.searchsorted(np.cumsum(profile), np.array([0.015, 0.985]) * profile.sum())
    is_arabic = script in (NASKH, NASTALIQ)
    foot = float(2 * EM)
    if is_arabic:  # its baseline is drawn along the top of the stroke that joins the letters
        foot = float(np.convolve(profile, np.hanning(9), "same").argmax()) - 1
    elif script in VERTICAL:
        foot = (top + bottom) / 2
    filled = random.uniform(0.68, 0.92) + 0.08 * is_arabic - 0.2 * (script in (NUMBERS, CAPITALS))
    is_hebrew = script.kind == ScriptClass.HEBREW
    # Small, loose letters are usual in Hebrew. Other scripts get them too, or they would be the mark of that one.
    is_loose = is_hebrew or (script.is_spaced and not is_arabic and script is not NUMBERS and random.random() < 0.5)
    filled *= random.uniform(0.55, 1) if is_loose else 1
    scale = SUPERSAMPLING * LINE_SIZE * filled / (bottom - top)
    style = _Style(
        scale,
        np.exp(random.normal(0, 0.18)) - 0.12 * is_arabic + 0.12 * is_hebrew,
        random.normal(0, 0.13) * (script not in VERTICAL),
        abs(random.normal(0, 0.1)) * is_arabic,
        random.uniform(0.4, 1.6 + 0.8 * is_arabic + 1.2 * is_loose),
        random.uniform(0.25, 0.58) - 0.05 * is_arabic,
    )
    if is_scratched:
        style = replace(style, width=random.uniform(0.9, 1.45), thinness=random.uniform(0.45, 0.62))
    words = [word for word in (_roughened(random, word, foot, style) for word in words) if word.shape[1] > 2]
    if not words:  # a font of hairlines may leave no ink under a fine pen
        return font_hand(random, script, count, is_scratched)
    gap = (
        random.uniform(0, 0.2) if is_arabic or not script.is_spaced or script in VERTICAL else random.uniform(0.15, 0.5)
    )
    gap -= random.uniform(0, 0.25) * is_arabic  # its words may run into each other
    gap += random.uniform(0, 0.2) * is_scratched + 0.5 * random.random() ** 3 * script.is_spaced * (not is_arabic)
    above = 0.5 + (foot - (top + bottom) / 2) * scale / SUPERSAMPLING / LINE_SIZE
    return Hand(words, gap * LINE_SIZE, float(np.clip(above, 0.45, 0.8)), script.kind)


@dataclass(frozen=True)
class _Style:
    scale: float
    width: float
    slant: float
    tilt: float  # of each word, which in many Arabic hands sinks towards its end
    tremor: float
    thinness: float


def _set(text: str, font: ImageFont.FreeTypeFont) -> Array:
    picture = Image.new("L", (int(font.getlength(text)) + EM, 7 * EM // 2))
    ImageDraw.Draw(picture).text((EM // 2, 2 * EM), text, 255, font, anchor="ls")
    return np.asarray(picture, np.float32) / 255


def _set_downwards(text: str, font: ImageFont.FreeTypeFont) -> Array:
    """A piece of a column, turned so that it runs from left to right."""
    picture = Image.new("L", (7 * EM // 2, EM * (len(text) + 1)))
    for place, letter in enumerate(text, 1):
        ImageDraw.Draw(picture).text((2 * EM, 0.93 * EM * place), letter, 255, font, anchor="mm")
    return np.ascontiguousarray(np.rot90(np.asarray(picture, np.float32) / 255))


def _roughened(random: Generator, word: Array, foot: float, style: _Style) -> Array:
    scale = style.scale * np.exp(random.normal(0, 0.06 * style.tremor))
    shape = (SUPERSAMPLING * WORD_ROWS, SUPERSAMPLING * (int(word.shape[1] * scale * style.width / SUPERSAMPLING) + 4))
    y, x = np.indices(shape, np.float32)
    x, y = x - shape[1] / 2, y - SUPERSAMPLING * BASELINE_ROW + random.normal(0, style.tremor)
    x, y = x + style.slant * y, y + random.normal(style.tilt, 0.025) * x
    x, y = (axis + style.tremor * clouds(random, shape, 11) for axis in (x, y))
    source = (x / scale / style.width + word.shape[1] / 2).astype(np.float32), (y / scale + foot).astype(np.float32)
    soft = cv2.GaussianBlur(cv2.remap(word, *source, cv2.INTER_LINEAR), (0, 0), 0.9)
    soft /= max(np.quantile(soft, 0.985), 0.3)  # or the hairlines of a small font would leave no ink
    pressure = clouds(random, shape, 14)
    ink = np.clip((soft - style.thinness + 0.06 * pressure) * 4 + 0.5, 0, 1) * np.clip(0.9 + 0.12 * pressure, 0.4, 1)
    ink = cv2.resize(
        ink * (soft > 0.03), None, fx=1 / SUPERSAMPLING, fy=1 / SUPERSAMPLING, interpolation=cv2.INTER_AREA
    )
    inked = np.flatnonzero(ink.max(axis=0) > 0.15)
    return ink[:, inked[0] : inked[-1] + 1] if len(inked) else ink[:, :0]


def copied_hand(random: Generator, page: TrainingPage) -> Hand | None:
    """The words of some lines of a real page, if it has enough that stand clear and dark."""
    lines = [n for n in page.lines if not n.is_gloss and n.baseline[-1, 0] - n.baseline[0, 0] > 4 * page.line_height]
    chosen = [lines[index] for index in random.permutation(len(lines))[:10]]
    words = [word for line in chosen for word in _words_of(_straightened(page, line))]
    if len(words) < 15:
        return None
    strong = float(np.quantile(np.hstack(words), 0.99))
    if strong < 0.22:  # so pale a hand comes out as smudges
        return None
    above = float(np.median([line.above / (line.above + line.below) for line in chosen]))
    return Hand(
        [np.minimum(word / strong, 1) for word in words], random.uniform(0.15, 0.4) * LINE_SIZE, above, chosen[0].script
    )


def numerals(pages: Sequence[TrainingPage]) -> Hand:
    """The page numbers of real pages, each as one word. No font has their many forms."""
    words = []
    for page in pages:
        for line in page.lines:
            if (
                CellMap.LABEL in line.roles
                and 0.3 < (line.baseline[-1, 0] - line.baseline[0, 0]) / page.line_height < 4
            ):
                ink = _straightened(page, line)
                rows, inked = (np.flatnonzero(ink.max(axis=axis) >= 0.4 * ink.max()) for axis in (1, 0))
                # Not a speck.
                if ink.max() > 0.15 and np.ptp(inked) > 0.25 * LINE_SIZE and np.ptp(rows) > 0.33 * LINE_SIZE:
                    word = np.minimum(ink[:, inked[0] : inked[-1] + 1] / (0.65 * ink.max()), 1)
                    # Editors draw the baseline of a number with little care.
                    foot = np.searchsorted(np.cumsum(word.sum(axis=1)), 0.95 * word.sum())
                    words.append(np.roll(word, np.clip(BASELINE_ROW - foot, -8, 8), axis=0))
    return Hand(words, 0.15 * LINE_SIZE, 0.72, ScriptClass.LATIN)


def chancery(random: Generator, hand: Hand) -> Hand:
    """The same with small bodies under very tall ascenders, as charters have them."""
    shrunk = random.uniform(0.5, 0.75)
    body = 0.33 * LINE_SIZE
    rows = np.interp(
        np.arange(WORD_ROWS),
        [0, BASELINE_ROW - shrunk * body, BASELINE_ROW, WORD_ROWS],
        [BASELINE_ROW - 0.8 * LINE_SIZE, BASELINE_ROW - body, BASELINE_ROW, WORD_ROWS + 2],
    )
    words = []
    for word in hand.words:
        x, y = np.meshgrid(np.arange(0, word.shape[1], 1 / np.sqrt(shrunk), np.float32), rows.astype(np.float32))
        words.append(cv2.remap(word, x, y, cv2.INTER_LINEAR))
    return Hand(words, hand.gap * random.uniform(1, 2), 0.72, hand.script)


def running(random: Generator, hand: Hand) -> Hand:
    """The same slanted, and with long loops above and below, as German and many later office hands have them."""
    top, slant = BASELINE_ROW - 0.33 * LINE_SIZE, random.uniform(0, 0.5)
    up, down = random.uniform(1, 2, 2)
    rows = np.arange(WORD_ROWS)
    y = np.where(rows < top, top - (top - rows) / up, rows - (rows - BASELINE_ROW).clip(0) * (1 - 1 / down))
    words = []
    for word in hand.words:
        x = np.arange(-LINE_SIZE, word.shape[1] + LINE_SIZE) - slant * (BASELINE_ROW - rows[:, None])
        source = x.astype(np.float32), np.broadcast_to(y[:, None], x.shape).astype(np.float32)
        ink = cv2.remap(word, *source, cv2.INTER_LINEAR)
        inked = np.flatnonzero(ink.max(axis=0) >= 0.15 * ink.max())
        words.append(ink[:, inked[0] : inked[-1] + 1])
    return replace(hand, words=words, gap=hand.gap * (1 - slant))


def invented(random: Generator, hand: Hand) -> Hand:
    """The strokes of a real hand, cut into letters that are flipped at random: a script that nobody has seen."""
    axis, words = BASELINE_ROW - int(0.18 * LINE_SIZE), []
    hanging = random.choice([0.5, 0.85])
    for word in hand.words:
        cuts = np.cumsum(random.integers(LINE_SIZE // 4, LINE_SIZE, 20))
        letters = [letter[:, :: random.choice([1, -1])] for letter in np.hsplit(word, cuts[cuts < word.shape[1]])]
        flipped = (np.roll(letter[::-1], 2 * axis - WORD_ROWS + 1, axis=0) for letter in letters)
        words.append(np.hstack([pair[int(random.random() < hanging)] for pair in zip(letters, flipped, strict=True)]))
    return Hand(words, hand.gap * random.uniform(0.1, 1.2), 0.66, ScriptClass.INVENTED)


def widened(hand: Hand, factor: float) -> Hand:
    """A pen cannot make letters much narrower than it does in the text, so small writing is wide for its height."""
    return replace(hand, words=[cv2.resize(word, None, fx=factor, fy=1) for word in hand.words], gap=factor * hand.gap)


def _straightened(page: TrainingPage, line: TrueLine) -> Array:
    step = page.line_height / LINE_SIZE
    x = np.arange(line.baseline[0, 0] - 2, line.baseline[-1, 0] + 2, step, np.float32)
    y = (np.interp(x, *line.baseline.T) + step * np.arange(-BASELINE_ROW, WORD_ROWS - BASELINE_ROW)[:, None]).astype(
        np.float32
    )
    strip = cv2.remap(page.rgb, np.tile(x, (WORD_ROWS, 1)), y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    ink = ink_of(strip, 9).mean(axis=2)
    ink = np.maximum(ink - np.quantile(ink, 0.4), 0)
    ink[: BASELINE_ROW - int(0.8 * LINE_SIZE)] = ink[BASELINE_ROW + int(0.45 * LINE_SIZE) :] = 0
    # What does not reach the letter bodies belongs to the neighbouring lines.
    _, labels = cv2.connectedComponents((ink > 0.35 * np.quantile(ink, 0.99)).view(np.uint8))
    own = np.isin(labels, labels[BASELINE_ROW - LINE_SIZE // 4 : BASELINE_ROW]) & (labels > 0)
    return ink * cv2.dilate(own.view(np.uint8), np.ones((3, 3), np.uint8))


def _words_of(strip: Array) -> list[Array]:
    cuts = [0]
    for start, stop in runs(strip[BASELINE_ROW - LINE_SIZE // 3 : BASELINE_ROW].max(axis=0) == 0):
        if start - cuts[-1] > 0.7 * LINE_SIZE:
            cuts.append(int(start + stop) // 2)
    words = [strip[:, start:stop] for start, stop in pairwise([*cuts, strip.shape[1]])]
    inked = [
        np.flatnonzero(word[BASELINE_ROW - LINE_SIZE // 2 : BASELINE_ROW].max(axis=0, initial=0) > 0) for word in words
    ]
    return [word[:, at[0] : at[-1] + 1] for word, at in zip(words, inked, strict=True) if len(at) > 0.4 * LINE_SIZE]
