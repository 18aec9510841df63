"""What makes each line method the one that it is named for."""

import logging
from dataclasses import replace

import numpy as np
import pytest

from found import (
    SMALL,
    assert_true_lines_in_order,
    in_true_regions,
    level_block,
    page_of,
    score,
    share_covered,
    text_of,
)
from ocrd_manulines.classical.lines import athena, ga, lpp, seam
from ocrd_manulines.classical.lines.finish import finish
from ocrd_manulines.classical.lines.lpp import LocalProfiles
from ocrd_manulines.imaging.geometry import image_outline
from ocrd_manulines.imaging.image import PITCH, sample_rows
from ocrd_manulines.records import Line, Region


def with_lines(page, lines):
    return replace(page.truth, regions=(Region(page.truth.regions[0].polygon, lines=tuple(lines)),))


def test_the_weighted_seam_passes_above_a_word_between_two_lines():
    energy = np.zeros((3 * PITCH, 200), np.float32)
    energy[:] = 0.3
    energy[PITCH // 2 - 2 : PITCH // 2 + 5, 80:120] = 1  # a little nearer to the lower line
    upper, lower = np.zeros((1, 200), np.float32), np.full((1, 200), PITCH, np.float32)
    energy[: PITCH // 2 - 2] += 0.05  # and the lane above it is the dirtier
    assert seam.carve(energy, upper, lower, lower_weight=2)[0, 100] < PITCH // 2 - 2
    assert seam.carve(energy, upper, lower, lower_weight=1)[0, 100] > PITCH // 2 + 4


def test_a_word_written_above_a_line_goes_to_that_line():
    page = page_of(size=SMALL, interlinear=True)
    result = in_true_regions(page, seam.Seam())
    assert_true_lines_in_order(page, result)
    assert score(page, result)["match_score"] > 0.98


def test_seams_hold_more_of_the_right_ink_than_straight_borders():
    page = page_of(size=SMALL, touching=True)
    block, frame = level_block(page)
    rows = seam.Seam()(block)

    def match(rows):
        lines = (Line(*map(frame.to_page, (line.polygon, line.baseline))) for line in finish(block, rows))
        return score(page, with_lines(page, lines))["match_score"]

    assert match(rows) > match(replace(rows, top=rows.middle - PITCH / 2, bottom=rows.middle + PITCH / 2))


@pytest.mark.parametrize("direction", ["left-to-right", "right-to-left"])
def test_it_is_the_adaptation_that_follows_lines_that_fan_out(direction):
    page = page_of(lines=10, fan=36)
    block, frame = level_block(page)
    block = replace(block, direction=direction)

    def found(method):
        lines = finish(block, method(block))
        return with_lines(page, (Line(*map(frame.to_page, (line.polygon, line.baseline))) for line in lines))

    assert_true_lines_in_order(page, found(LocalProfiles()))
    assert score(page, found(LocalProfiles(adapt_to_skew=False)))["baseline_f"] < 0.85


def test_lpp_finds_all_lines_of_a_fan_with_nothing_given():
    page = page_of(lines=10, fan=25)
    assert_true_lines_in_order(page, in_true_regions(page, LocalProfiles()))


def test_the_sliding_profile_bridges_a_gap_between_words():
    slices = np.zeros((2 * PITCH, 40), np.float32)
    slices[20:28, :18] = slices[20:28, 22:] = 1
    assert lpp.local_profiles(slices, 11)[24, 20] > 0.3


def test_lines_of_unlike_skew_form_groups_of_their_own():
    x, y = np.arange(11), np.arange(14 * PITCH)[:, None]
    rising = np.where(y < 7 * PITCH, 0, 2.5 * x)
    groups = LocalProfiles().group_by_skew(np.float32(1 - np.cos(2 * np.pi * (y - rising) / PITCH)), 0)
    assert len(groups) > 1
    assert (groups[0].bottom_slope, groups[-1].top_slope) == pytest.approx((0, 2.5), abs=0.7)


def test_lpp_starts_from_the_right_for_a_script_that_does():
    block, _ = level_block(page_of(lines=10, fan=36))
    mirrored = replace(block, ink=block.ink[:, ::-1].copy(), direction="right-to-left")
    one, other = LocalProfiles()(block).bottom, LocalProfiles()(mirrored).bottom[:, ::-1]
    assert one.shape == other.shape
    assert np.abs(one - other).mean() < 0.05


def test_repeated_blending_is_one_kernel():
    row = np.zeros((1, 101), np.float32)
    row[0, [40, 47, 60]] = 1
    blended = row
    for _ in range(10):
        blended = 0.5 * blended + 0.5 * np.roll(blended, -2, axis=1)
    assert ga.alpha_blend(row, shift=2, repeats=10) == pytest.approx(np.roll(blended, 10, axis=1), abs=1e-6)


def least_cost(costs):
    """The fitness of the best paths, by dynamic programming."""
    bending = ga.BEND_COST * np.abs(np.arange(-ga.MAX_OFFSET, ga.MAX_OFFSET + 1))
    total = np.tile(bending, (len(costs), 1))
    for step in costs.transpose(1, 0, 2, 3):
        total = (total[:, :, None] + step).min(axis=1) + bending
    return total.min(axis=1).sum()


def test_evolution_gets_most_of_the_way_from_the_straight_line_to_the_best_path():
    block, _ = level_block(page_of(touching=True))
    gaps = np.round(np.median(seam.Seam()(block).bottom, axis=1)).astype(int)
    costs = ga.crossing_costs(block.ink, gaps, np.linspace(0, block.ink.shape[1] - 1, 100))
    paths = np.zeros((len(gaps), 100), int), ga.Genetic().evolve(costs)
    straight, evolved = (ga.fitness_of(path[:, None], costs).sum() for path in paths)
    assert straight - evolved > 0.8 * (straight - least_cost(costs))


def test_crossover_takes_the_stretch_in_which_the_father_is_fitter():
    parents = np.int8([[[1] * 6, [2] * 6]])
    shares = np.float32([[[0, 0, 5, 5, 0, 0], [1, 1, 0, 0, 1, 1]]])
    mother, father = ((np.array([[0]]), np.array([[member]])) for member in (0, 1))
    assert ga._cross(parents, shares, mother, father).tolist() == [[[1, 1, 2, 2, 1, 1]]]


def test_tournaments_favour_the_fitter():
    fitness = np.tile(np.arange(10.0), (50, 1))
    assert fitness[ga._tournament(np.random.default_rng(0), fitness)].mean() < 2.5


def test_evolved_borders_cross_less_ink_than_straight_ones():
    block, _ = level_block(page_of(size=SMALL, touching=True))
    evolved, unevolved = (sample_rows(block.ink, ga.Genetic(generations=n)(block).bottom).sum() for n in (70, 0))
    assert evolved < 0.8 * unevolved


def test_lines_lie_between_the_valleys_however_many_peaks_they_have():
    profile = np.zeros(5 * PITCH, np.float32)
    profile[20:44] = profile[52:64] = 10
    profile[22] = profile[42] = 10.1  # one line of large letters, darkest at its head and its foot
    profile[90:96] = 0.5  # a stain
    top, middle, bottom = ga.between_valleys(profile)
    assert middle == pytest.approx([32, 58], abs=1)
    assert bottom[0] == top[1] == pytest.approx(48, abs=1)


def test_the_blended_map_closes_the_gaps_between_words_and_drops_the_ascenders():
    block, _ = level_block(page_of(size=SMALL))
    profile = ga.binary_energy_map(block.ink).mean(axis=1)
    assert profile.max() > 0.8
    assert np.mean(profile[PITCH:-PITCH] == 0) > 0.3


def test_seams_are_carved_in_the_grey_image():
    block, _ = level_block(page_of(size=SMALL))
    y = int(seam.Seam()(block).bottom[2, 150])
    stained = block.grey.copy()
    stained[y - 2 : y + 3, 130:170:2] = 0  # the ink map stays as it is
    assert abs(seam.Seam()(replace(block, grey=stained)).bottom[2, 150] - y) > 2


def test_the_borders_of_lpp_are_the_zero_crossings_followed_across_the_block():
    x, y = np.arange(60), np.arange(6 * PITCH)[:, None]
    course = 5 * np.sin(x / 10)
    profiles = np.float32(1 - np.cos(2 * np.pi * (y - course) / PITCH))
    profiles[:, 28:31] = 1  # a stain hides the lines
    rows = lpp.rows_between(lpp.follow_crossings(profiles), profiles, 60 * lpp.SLICE_STEP)
    assert len(rows.top) == 6
    assert rows.bottom[2, lpp.SLICE_STEP // 2 :: lpp.SLICE_STEP] == pytest.approx(3 * PITCH + course, abs=1.5)


@pytest.mark.parametrize("method", [ga.Genetic, athena.Athena])
def test_methods_that_presume_straight_lines_get_them_straightened(method):
    page = page_of(size=SMALL, curvature=1.2)
    assert_true_lines_in_order(page, in_true_regions(page, method()))


@pytest.mark.parametrize("method", [ga.Genetic, athena.Athena])
def test_the_seed_decides_the_result(method):
    block, _ = level_block(page_of(touching=True))
    one, again, other = (method(seed=seed)(block).bottom for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


def test_the_coarse_mask_is_on_the_text_and_not_on_the_picture():
    page = page_of(picture=True)
    whole = replace(page.truth.regions[0], polygon=np.vstack([page.truth.regions[0].polygon, *page.ornaments]))
    left, top, right, bottom = *whole.polygon.min(axis=0), *whole.polygon.max(axis=0)
    whole = replace(whole, polygon=np.array([(left, top), (right, top), (right, bottom), (left, bottom)]))
    block, frame = level_block(replace(page, truth=replace(page.truth, regions=(whole,))))
    mask = athena.coarse_mask(block.ink, 5)
    assert mask[frame.mask(page.truth.regions[0].polygon) > 0].mean() > 0.6
    assert mask[frame.mask(*page.ornaments) > 0].mean() < 0.05


@pytest.mark.parametrize("ornament", ["picture", "initial", "border"])
def test_athena_puts_no_line_on_ornament(ornament):
    page = page_of(**{ornament: True})
    whole = Region(np.array([(0, 0), (899, 0), (899, 1199), (0, 1199)]))
    result = in_true_regions(replace(page, truth=replace(page.truth, regions=(whole,))), athena.Athena())
    assert_true_lines_in_order(page, result)
    assert max(share_covered(outline, result.lines) for outline in page.ornaments) < 0.2


def whole_page(page):
    return level_block(replace(page, truth=replace(page.truth, regions=(Region(image_outline(*page.image.size)),))))


def test_the_classifier_keeps_text_that_the_coarse_mask_misses_and_drops_the_picture():
    page = page_of(picture=True)
    block, frame = whole_page(page)
    points = athena.Keypoints.of(block.ink)
    is_text = athena.Athena().trained_on(block).classifier(points.descriptors)
    on_text, on_picture = (points.within(frame.mask(o) > 0) for o in (page.truth.regions[0].polygon, page.ornaments[0]))
    assert is_text[on_text & ~points.within(athena.coarse_mask(block.ink, 5))].mean() > 0.4
    assert is_text[on_picture].mean() < 0.3


def test_a_picture_gets_few_rows_from_athena():
    page = page_of(picture=True)
    block, frame = whole_page(page)
    lowest = frame.from_page(page.ornaments[0])[:, 1].max()
    assert np.mean(athena.Athena()(block).middle < lowest - PITCH) < 0.12


def test_only_keypoints_of_the_size_of_strokes_fit_text():
    y, x = np.mgrid[:100, :200]
    ink = sum(np.exp(-((x - centre) ** 2 + (y - 50) ** 2) / (2 * radius**2)) for centre, radius in ((50, 2), (150, 8)))
    points = athena.Keypoints.of(np.float32(ink))
    small, large = (points.fits[np.abs(points.places - (centre, 50)).max(axis=1) < 3] for centre in (50, 150))
    assert (set(small), set(large)) == ({True}, {False})


def test_athena_learns_from_the_whole_page_and_once(monkeypatch):
    page, train, counts = page_of(size=SMALL, columns=2, pitch=30), athena.train, []
    monkeypatch.setattr(athena, "train", lambda *arguments: counts.append(len(arguments[0])) or train(*arguments))
    in_true_regions(page, athena.Athena())
    assert counts == [pytest.approx(len(athena.Keypoints.of(whole_page(page)[0].ink).places), rel=0.15)]


def test_athena_says_when_it_cannot_train(caplog):
    with caplog.at_level(logging.INFO, "ocrd.manulines"):
        assert len(in_true_regions(page_of(size=(300, 300), lines=1), athena.Athena()).lines) == 1
    assert "too little" in caplog.text


def test_a_page_in_bands_has_the_keypoints_of_the_whole(monkeypatch):
    ink = 1 - text_of(size=(400, 30 * PITCH), pitch=PITCH) / np.float32(255)
    whole = {tuple(place) for place in athena.Keypoints.of(ink).places}
    monkeypatch.setattr(athena, "BAND_PIXELS", 1)
    banded = {tuple(place) for place in athena.Keypoints.of(ink).places}
    assert len(whole & banded) > 0.95 * len(whole | banded) > 100
