"""Lines between the valleys of a blended energy map, parted by borders that a genetic algorithm evolves."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from ...imaging.image import PITCH, blur, pool, px
from ...imaging.seams import MAX_NEIGHBOUR_DISTANCE
from ...records import Array
from .block import Block, Rows
from .flow import Flow

SHIFTS = (1, 2, 3)  # w, in cells
REPEATS = (10, 30, 50)  # r; the paper's range
CELL_WIDTH = px(0.15)
MIN_PROFILE_SHARE = 0.1  # section 3.1, step 3
MIN_VALLEY_DISTANCE = 0.6 * PITCH
MIN_VALLEY_PROMINENCE = 0.02  # share of the usual maximum by which a valley must fall
MAX_OFFSET = px(0.35)  # how far a gene may leave the straight line
TOURNAMENT_SIZE = 3
MUTATION_RADIUS = 3  # genes on each side of a stroke that a mutation may move
MUTATION_TRIES = 20
BEND_COST = 0.02  # of a pixel of offset, beside 1 for a pixel of ink; the paper has 1


@dataclass(frozen=True)
class Genetic:
    """García-Calderón, García-Hernández and Ledeneva, "Unsupervised multi-language handwritten text line segmentation".


    The defaults are those of section 4.3; the same `seed` gives the same borders. Departures: w and r are found for
    each block; curved lines are straightened; bending costs less, since at the paper's price no border bends; and
    the search is guided, since 700 blind tries get only half way to the best path: it starts from smooth paths and
    the straight one, keeps its best, and crosses and mutates where that gains most.
    """

    seed: int = 0
    population: int = 10
    genes: int = 100
    generations: int = 70
    mutation_rate: float = 0.002

    def __call__(self, block: Block) -> Rows:
        flow = Flow.of(block)
        ink = flow.straighten(block.ink)
        profile = blur(binary_energy_map(ink).sum(axis=1, dtype=np.float32)[:, None], 0.1, 0.1 * PITCH)[:, 0]
        top, middle, bottom = between_valleys(profile)
        if not len(middle):
            return Rows.none(block)
        gaps, index = np.unique(np.r_[top, bottom], return_inverse=True)
        upper, lower = self.borders(ink, gaps)[index.reshape(2, -1)]
        return flow.bend_rows(Rows(np.repeat(middle[:, None], ink.shape[1], axis=1).astype(np.float32), upper, lower))

    def borders(self, ink: Array, gaps: Array) -> Array:
        """Section 3.3: for the row of each gap, the evolved path's y at each pixel column."""
        knots = np.linspace(0, ink.shape[1] - 1, max(2, min(self.genes, ink.shape[1] // px(0.2))))
        best = self.evolve(crossing_costs(ink, gaps, knots))
        columns = np.arange(ink.shape[1])
        return np.array([np.interp(columns, knots, path) for path in gaps[:, None] + best], np.float32)

    def evolve(self, costs: Array) -> Array:
        """The fittest chromosome of each gap. A gene is an offset from the straight line (section 3.3.2)."""
        random = np.random.default_rng(self.seed)
        chromosomes = _first_generation(random, (len(costs), self.population, costs.shape[1] + 1))
        for _ in range(self.generations):
            shares = gene_costs(chromosomes, costs)
            fitness = shares.sum(axis=2)
            mothers, fathers = (_tournament(random, fitness) for _ in range(2))
            children = _cross(chromosomes, shares, mothers, fathers)
            children = _mutate(random, children, shares[mothers], costs, self.mutation_rate)
            children[:, 0] = _fittest(chromosomes, fitness)
            chromosomes = children
        return _fittest(chromosomes, fitness_of(chromosomes, costs))


def alpha_blend(image: Array, shift: int, repeats: int) -> Array:
    """Section 3.2 with alpha 0.5: blending with a shifted copy r times is one binomial kernel, here centred."""
    kernel = np.zeros(shift * repeats + 1, np.float32)
    kernel[::shift] = np.polynomial.polynomial.polypow((0.5, 0.5), repeats)
    return cv2.filter2D(image, cv2.CV_32F, kernel[None], borderType=cv2.BORDER_CONSTANT)


def binary_energy_map(ink: Array) -> Array:
    """Section 3.2.1: the binarized energy map for the w and r that leave the most ink in it."""
    cells = pool(ink, CELL_WIDTH)
    maps = (cv2.convertScaleAbs(alpha_blend(cells, w, r), alpha=255) for w, r in product(SHIFTS, REPEATS))
    return max((cv2.threshold(energy, 0, 1, cv2.THRESH_OTSU)[1] for energy in maps), key=cv2.countNonZero)


def between_valleys(profile: Array) -> Array:
    """Section 3.1, steps 3 and 4: the rows of the valley above each line, of its middle, and of the valley below."""
    from scipy.signal import find_peaks  # a second's import and 30 MB, which the other methods need not pay

    padded = np.pad(profile, PITCH)
    maxima = padded[find_peaks(padded)[0]]
    if not len(maxima):
        return np.empty((3, 0), int)
    padded[padded < MIN_PROFILE_SHARE * maxima.mean()] = 0
    valleys = np.r_[
        0,
        find_peaks(-padded, distance=MIN_VALLEY_DISTANCE, prominence=MIN_VALLEY_PROMINENCE * maxima.mean())[0],
        len(padded) - 1,
    ]
    lines = []
    for top, bottom in pairwise(valleys):
        strip = padded[top:bottom]
        if strip.any():
            middle = top + round(np.flatnonzero(strip >= 0.9 * strip.max()).mean())
            lines.append(
                (
                    max(top, middle - int(MAX_NEIGHBOUR_DISTANCE)),
                    middle,
                    min(bottom, middle + int(MAX_NEIGHBOUR_DISTANCE)),
                )
            )
    return np.array(lines, int).reshape(-1, 3).T - PITCH


def crossing_costs(ink: Array, gaps: Array, knots: Array) -> Array:
    """The ink on the segment between two neighbouring genes, by gap, first gene's place and the two values."""
    offsets = np.arange(2 * MAX_OFFSET + 1)
    margin = MAX_OFFSET + int(MAX_NEIGHBOUR_DISTANCE)
    step = knots[1] - knots[0]
    strips = np.pad(blur(ink, step / 8, 0.1), ((margin, margin), (0, 0)))[gaps[:, None] + margin - MAX_OFFSET + offsets]
    costs = np.zeros((len(gaps), len(knots) - 1, len(offsets), len(offsets)), np.float32)
    shares = (np.arange(4) + 0.5) / 4
    for share in shares:
        rows = np.round(offsets[:, None] * (1 - share) + offsets * share).astype(int)
        costs += strips[:, :, np.round(knots[:-1] + share * step).astype(int)].transpose(0, 2, 1)[:, :, rows]
    return costs * (np.hypot(step, offsets[:, None] - offsets) / len(shares)).astype(np.float32)


def fitness_of(chromosomes: Array, costs: Array) -> Array:
    """Section 3.3.4: ink crossed plus distance from the straight line, by gap and chromosome. Less is fitter."""
    return gene_costs(chromosomes, costs).sum(axis=2)


def gene_costs(chromosomes: Array, costs: Array) -> Array:
    """Each gene's share of the fitness: its distance from the straight line, and the ink on the way to it."""
    gaps, segments, values, _ = costs.shape
    place = np.arange(gaps * segments).reshape(gaps, 1, segments)
    shares = np.abs(chromosomes) * np.float32(BEND_COST)
    shares[..., 1:] += costs.take(
        (place * values + chromosomes[..., :-1] + MAX_OFFSET) * values + chromosomes[..., 1:] + MAX_OFFSET
    )
    return shares


def _first_generation(random: np.random.Generator, shape: tuple[int, int, int]) -> Array:
    """Section 3.3.3."""
    noise = random.normal(0, MAX_OFFSET, (shape[0] * shape[1], shape[2])).astype(np.float32)
    chromosomes = np.round(blur(noise, 2.5, 0.1)).clip(-MAX_OFFSET, MAX_OFFSET).astype(np.int8).reshape(shape)
    chromosomes[:, 0] = 0
    return chromosomes


def _tournament(random: np.random.Generator, fitness: Array) -> tuple[Array, Array]:
    """Section 3.3.5: the index of a parent for each child."""
    gaps = np.arange(len(fitness))[:, None]
    entrants = random.integers(fitness.shape[1], size=(*fitness.shape, TOURNAMENT_SIZE))
    winners = np.take_along_axis(entrants, fitness[gaps[..., None], entrants].argmin(axis=2)[..., None], axis=2)
    return gaps, winners[..., 0]


def _cross(chromosomes: Array, shares: Array, mothers: tuple[Array, Array], fathers: tuple[Array, Array]) -> Array:
    """Section 3.3.6, at the two points between which the father gains most on the mother."""
    gains = shares[mothers] - shares[fathers]
    after = np.cumsum(gains, axis=2)
    before, places = after - gains, np.arange(chromosomes.shape[2])
    last = (after - np.minimum.accumulate(before, axis=2)).argmax(axis=2)[..., None]
    first = np.where(places <= last, before, np.inf).argmin(axis=2)[..., None]
    return np.where((places >= first) & (places <= last), chromosomes[fathers], chromosomes[mothers])


def _mutate(random: np.random.Generator, chromosomes: Array, shares: Array, costs: Array, rate: float) -> Array:
    """Section 3.3.7, aimed at costly genes. A mutation draws their neighbours along, in the best of some tries."""
    gaps, members, genes = chromosomes.shape
    count = random.binomial(chromosomes.size, rate)
    gap, member = (random.integers(size, size=(count, 1)) for size in (gaps, members))
    place = (shares[gap, member] * random.random((count, 1, genes)) ** 2).argmax(axis=2)
    places = (place + np.arange(-MUTATION_RADIUS - 1, MUTATION_RADIUS + 1)).clip(0, genes - 1)
    old = chromosomes[gap, member, places][:, None]
    steps = np.abs(np.arange(places.shape[1]) - MUTATION_RADIUS - 0.5)
    pull = (random.uniform(1, MUTATION_RADIUS + 0.5, (count, MUTATION_TRIES, 1)) - steps).clip(0, 1)
    tries = np.round(
        old + pull * (random.integers(-MAX_OFFSET, MAX_OFFSET + 1, (count, MUTATION_TRIES, 1)) - old)
    ).astype(int)
    segments = places[:, None, :-1].clip(max=genes - 2)
    crossed = costs[gap[..., None], segments, tries[..., :-1] + MAX_OFFSET, tries[..., 1:] + MAX_OFFSET]
    best = (crossed.sum(axis=2) + BEND_COST * np.abs(tries).sum(axis=2)).argmin(axis=1)
    chromosomes[gap, member, places] = tries[np.arange(count), best]
    return chromosomes


def _fittest(chromosomes: Array, fitness: Array) -> Array:
    return chromosomes[np.arange(len(fitness)), fitness.argmin(axis=1)]
