"""Accuracy on real manuscripts must not fall. Their licences keep the pages out of this repository."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ocrd_manulines.classical.lines.courses import courses_along
from ocrd_manulines.evaluation.faults import faults
from ocrd_manulines.evaluation.files import find_image, read_annotations
from ocrd_manulines.evaluation.scores import Truth, total
from ocrd_manulines.formats.images.loading import load_grey, load_image
from ocrd_manulines.imaging.image import fill
from ocrd_manulines.imaging.polygons import outlines
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.neural.model.inference import load_model
from ocrd_manulines.pipeline import Options, segment_page
from ocrd_manulines.records import Line
from tools.benchmark.accuracy import score_page
from tools.benchmark.runs import Step

CORPUS = Path(__file__).parents[2] / "shared" / "corpus" / "lines"

# About 0.01 under the shipped weights, to leave room for another training run.
DEFAULT_FLOORS = {
    "main_f": 0.961,
    "baseline_f": 0.95,
    "main_line_f": 0.945,
    "order": 0.98,
    "sequence": 0.985,
    "region_precision": 0.85,
    "pitch_ok": 0.98,
}
HARD_FLOORS = {"main_f": 0.926, "baseline_f": 0.922, "main_line_f": 0.9, "sequence": 0.96}
METHOD_FLOORS = {  # from the true regions, on every fourth page
    "seam": {"main_f": 0.955, "main_line_f": 0.94},
    "lpp": {"main_f": 0.955, "main_line_f": 0.94},
    "ga": {"main_f": 0.94, "main_line_f": 0.925},
    "athena": {"main_f": 0.95, "main_line_f": 0.925},
}

pytestmark = [pytest.mark.corpus, pytest.mark.skipif(not CORPUS.is_dir(), reason=f"no real pages in {CORPUS}")]


def measure(steps, every=1, folder=CORPUS):
    """The total figures of each step. No result may have a fault."""
    annotations, errors = read_annotations(folder)
    assert not errors
    pages = {step: [] for step in steps}
    for annotation in annotations[::every]:
        image = load_image(find_image(annotation))
        truth = Truth(annotation.page, np.asarray(image.convert("L")))
        for step, scores in pages.items():
            result = step(Scan(image), annotation.page.regions)
            assert faults(result) == [], f"{step} on {annotation.image}"
            scores.append(score_page(truth, result))
    return {step.name: total(scores) for step, scores in pages.items()}


def shortfalls(figures, floors):
    return {name: round(figures[name], 4) for name, floor in floors.items() if figures[name] < floor}


def test_the_default_pipeline_from_the_bare_image():
    figures = measure([Step("auto")])["auto"]
    assert shortfalls(figures, DEFAULT_FLOORS) == {}
    assert figures["main_match_score"] > figures["band_match_score"]


def test_the_default_on_hard_pages():
    figures = measure([Step("auto")], folder=CORPUS.with_name("hard"))["auto"]
    assert shortfalls(figures, HARD_FLOORS) == {}


def test_the_default_leaves_bindings_and_blank_leaves_empty():
    annotations, _ = read_annotations(CORPUS.with_name("textless"))
    assert [len(Step("auto")(Scan(load_image(find_image(page))), ()).lines) for page in annotations] == [0] * 5


def test_weights_of_format_1_keep_their_accuracy():
    options, scores = Options(load_model(Path(__file__).parent / "stored" / "weights_format_1.onnx")), []
    for annotation in read_annotations(CORPUS)[0]:
        scores.append(Truth(annotation.page).score(segment_page(Scan(load_image(find_image(annotation))), options)))
    assert total(scores)["baseline_f"] >= 0.945


def test_upright_pages_in_other_scripts_get_lines_and_are_not_turned():
    from_right = []
    for annotation in read_annotations(CORPUS.with_name("upright"))[0]:
        result = Step("auto")(Scan(load_image(find_image(annotation))), ())
        assert result.lines and result.orientation is None, annotation.image
        if result.regions[0].direction == "right-to-left":
            from_right.append(find_image(annotation).name)
    assert len(from_right) >= 7 and all(name.startswith(("nli", "pinkas")) for name in from_right)  # of eight in Hebrew


def test_each_line_method_from_the_true_regions():
    figures = measure([Step(method, from_regions=True) for method in METHOD_FLOORS], every=4)
    fallen = {method: shortfalls(figures[method], floors) for method, floors in METHOD_FLOORS.items()}
    assert not any(fallen.values()), fallen


def test_new_outlines_hold_the_ink_of_the_true_lines():
    scores = []
    for annotation in read_annotations(CORPUS)[0][::4]:
        image, (region, *_) = load_image(find_image(annotation)), annotation.page.regions
        scan, baselines = Scan(image), [line.baseline for line in annotation.page.lines]
        polygons = outlines(scan, courses_along(scan, baselines))
        page = replace(annotation.page, regions=(replace(region, lines=tuple(map(Line, polygons, baselines))),))
        scores.append(score_page(Truth(annotation.page, np.asarray(image.convert("L"))), page))
    assert total(scores)["main_line_f"] >= 0.97


def test_the_papers_layout_followed_by_seams():
    assert shortfalls(measure([Step("seam")])["seam"], {"main_f": 0.949, "main_line_f": 0.93}) == {}


@pytest.mark.parametrize(
    ("step", "body_floor", "side_floor"), [("region-mainside", 0.99, 0.975), ("auto", 0.985, 0.97)]
)
def test_main_text_and_side_notes_are_told_apart(step, body_floor, side_floor):
    figures = []
    for truth in sorted(CORPUS.with_name("sidenotes").glob("*.side.png")):
        grey = load_grey(truth.with_name(truth.name.replace(".side", "")))
        result = Step(step)(Scan(grey), ())
        assert faults(result) == []
        ink, side = grey < 128, load_grey(truth) < 128
        for true, kind in ((ink & ~side, "paragraph"), (ink & side, "marginalia")):
            found = ink & (fill(ink.shape, *(region.polygon for region in result.regions if region.type == kind)) > 0)
            figures.append(2 * np.sum(true & found) / (true.sum() + found.sum()))
    assert np.mean(figures[::2]) >= body_floor
    assert np.mean(figures[1::2]) >= side_floor
