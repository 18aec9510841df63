import re
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest

from found import page_of
from ocrd_manulines import segment
from ocrd_manulines.cli import train as command
from ocrd_manulines.imaging.geometry import transform
from ocrd_manulines.neural.model.channels import CELL_SIZE, LINE_HEIGHT, CellMap, PixelMap
from ocrd_manulines.neural.model.inference import SHIPPED, Model
from ocrd_manulines.neural.model.normalization import Normalization
from ocrd_manulines.synthetic.samples import save_page
from ocrd_manulines.training.bodies import with_lifts
from ocrd_manulines.training.crops import batch_of
from ocrd_manulines.training.pages import training_page
from ocrd_manulines.training.targets import targets_for
from result_files import manulines

needs_torch = pytest.mark.skipif(not command.find_spec("torch"), reason="the extra `train` is not installed")
PAGE = {"size": (400, 400), "pitch": 28, "lines": 5}
MOMENT = ("--minutes", 0.001)


def truth_folder(folder, count):
    for seed in range(count):
        save_page(page_of(seed, **PAGE), folder / f"{seed}.png", folder / f"{seed}.xml")
    return folder


def scripted_scores(monkeypatch, *scores):
    """Judge by these, and return the list that gets the number of pages judged each time."""
    from ocrd_manulines.training import tuning

    waiting, counts = list(scores), []
    monkeypatch.setattr(tuning, "VALIDATION_TIMES", ())
    monkeypatch.setattr(tuning, "baseline_f", lambda _, pages: counts.append(len(pages)) or waiting.pop(0))
    return counts


@pytest.mark.parametrize("is_turned", [False, True])
def test_the_centre_line_runs_through_the_letter_bodies_either_way_up(is_turned):
    page = page_of(**PAGE)
    learnt = with_lifts(training_page(page.image, page.truth))
    line, scale = learnt.lines[2], LINE_HEIGHT / learnt.line_height * (-1 if is_turned else 1)
    assert 0.08 < line.lift / line.height < 0.3
    warp = np.array([(scale, 0, 255 * is_turned), (0, scale, 255 * is_turned)])
    x, y = np.round(transform(line.baseline.mean(axis=0) + line.lift * line.up, warp)).astype(int)
    targets = targets_for(learnt, warp, 256)
    assert targets.pixel_maps[PixelMap.CENTRE, y, x] > 0.9 and targets.pixel_weights[y, x] > 0


def test_an_inverted_crop_says_so():
    page = page_of(**PAGE)
    learnt, seen = training_page(page.image, page.truth), set()
    for seed in range(6):
        planes, _, _, cell_maps, _ = batch_of([learnt], np.random.default_rng(seed))
        for crop, negative in zip(planes, cell_maps[:, CellMap.NEGATIVE], strict=True):
            if negative.min() == negative.max():
                detail = crop[..., 1] - cv2.medianBlur(np.ascontiguousarray(crop[..., 1]), 5)
                seen.add((bool(negative.max()), bool(np.mean(detail[crop[..., 3] == 0] ** 3) > 0)))
    assert (True, True) in seen and (False, False) in seen


@needs_torch
def test_weights_of_format_1_are_trained_further_in_their_own_format(tmp_path, monkeypatch):
    scripted_scores(monkeypatch, 0.5, 0.75)
    old = Path(__file__).parents[1] / "stored" / "weights_format_1.onnx"
    done = manulines("train", truth_folder(tmp_path, 1), "-o", tmp_path / "mine.onnx", "--model", old, *MOMENT)
    assert done.exit_code == 0 and Model(tmp_path / "mine.onnx").is_format_1
    assert len(segment(tmp_path / "0.png", model=tmp_path / "mine.onnx").lines) == 5


def test_the_targets_lie_where_the_crop_shows_the_line():
    page = page_of(**PAGE)
    learnt = training_page(page.image, page.truth)
    scale = LINE_HEIGHT / learnt.line_height
    targets = targets_for(learnt, np.array([(scale, 0, 0), (0, scale, 0)]), 256)
    x, y = np.round(scale * learnt.lines[2].baseline.mean(axis=0)).astype(int)
    assert (
        targets.pixel_maps[PixelMap.CENTRE, y - 5 : y + 6, x].argmax() in (4, 5, 6)
        and targets.pixel_maps[PixelMap.CENTRE, y, x] > 0.9
    )
    cell = targets.cell_maps[:, (y - 2) // CELL_SIZE, x // CELL_SIZE]
    assert cell[[CellMap.WRITING, CellMap.ALONG_X, CellMap.NOTE]] == pytest.approx([1, 1, 0], abs=0.01)
    assert np.exp(cell[[CellMap.ABOVE, CellMap.BELOW]]).sum() == pytest.approx(1, abs=0.15)


@needs_torch
def test_the_shipped_file_goes_through_torch_unchanged(tmp_path):
    from ocrd_manulines.training.weights import from_onnx, to_onnx

    (tmp_path / "again.onnx").write_bytes(to_onnx(*from_onnx(SHIPPED)))
    rgb = np.array(page_of(**PAGE).image)[:128, :128]
    maps = [
        Model(path)(rgb, np.ones((128, 128), np.uint8), Normalization.of(rgb))
        for path in (SHIPPED, tmp_path / "again.onnx")
    ]
    assert all(np.allclose(*pair, atol=1e-5) for pair in zip(*maps, strict=True))


@needs_torch
def test_blended_weights_lie_between_their_two_networks():
    from ocrd_manulines.training.net import Net
    from ocrd_manulines.training.weights import blended

    first, second = Net(), Net()
    start, end, mixed = (net.fine.weight.detach().numpy() for net in (first, second, blended(first, second, 0.25)))
    assert np.allclose(mixed, 0.75 * start + 0.25 * end, atol=1e-6)


@needs_torch
def test_a_few_steps_lower_the_loss():
    import torch

    from ocrd_manulines.training.net import Net
    from ocrd_manulines.training.trainer import Trainer

    torch.manual_seed(0)
    page, learner = page_of(**PAGE), Trainer(Net())
    learner.net.train()
    batch = batch_of([training_page(page.image, page.truth)], np.random.default_rng(0))
    losses = [learner.step(batch, 3e-3).sum() for _ in range(4)]
    assert losses[-1] < 0.9 * losses[0]


@needs_torch
def test_our_muon_steps_as_that_of_torch_does():
    import torch

    from ocrd_manulines.training.muon import WEIGHT_DECAY, Muon

    torch.manual_seed(0)
    start = torch.randn(8, 4, 3, 3)
    kernel, matrix = start.clone(), start.flatten(1).clone()
    optimisers = Muon([kernel]), torch.optim.Muon([matrix], weight_decay=WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw")
    for gradient in torch.randn(3, *start.shape):
        kernel.grad, matrix.grad = gradient, gradient.flatten(1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = 0.1
            optimiser.step()
    assert (kernel.flatten(1) - matrix).norm() < 0.05 * (kernel - start).norm()


def test_a_mirrored_crop_keeps_its_letters_above_the_baseline():
    page = page_of(**PAGE)
    learnt = training_page(page.image, page.truth)
    scale = LINE_HEIGHT / learnt.line_height
    plain, mirrored = (
        targets_for(learnt, np.array([(s * scale, 0, x), (0, scale, 0)]), 256) for s, x in ((1, 0), (-1, 255))
    )
    written = mirrored.cell_maps[CellMap.WRITING] > 0
    assert (written[:, ::-1] == plain.cell_maps[CellMap.WRITING]).mean() > 0.98
    assert mirrored.cell_maps[[CellMap.MIRRORED, CellMap.ALONG_X]][:, written].min() > 0.99
    assert not plain.cell_maps[CellMap.MIRRORED].any()


@needs_torch
def test_pages_without_a_typed_gloss_teach_nothing_about_glosses():
    from ocrd_manulines.training.trainer import Trainer
    from ocrd_manulines.training.weights import from_onnx

    page = page_of(**PAGE)
    batch = batch_of([training_page(page.image, page.truth)], np.random.default_rng(0))
    learner = Trainer(from_onnx(SHIPPED)[0])
    losses = [learner.step(batch, 0, has_glosses)[PixelMap.GLOSS] for has_glosses in (False, True)]
    assert losses[0] == 0 < losses[1]


@needs_torch
def test_the_confidence_is_fitted_to_the_weights_and_stored_with_them(tmp_path):
    from ocrd_manulines.training.calibration import calibrated
    from ocrd_manulines.training.weights import with_calibration

    page = page_of(**PAGE)
    sceptical = with_calibration(SHIPPED.read_bytes(), {"constant": -3})
    fitted = calibrated(sceptical, [training_page(page.image, page.truth)], l2_weight=1)
    for name, weights, count in (("sceptical.onnx", sceptical, 0), ("fitted.onnx", fitted, 5)):
        (tmp_path / name).write_bytes(weights)
        assert sum(line.confidence > 0.5 for line in segment(page.image, model=tmp_path / name).lines) == count


@needs_torch
def test_better_weights_are_written_and_work(tmp_path, monkeypatch):
    judged = scripted_scores(monkeypatch, 0.5, 0.75)
    done = manulines("train", truth_folder(tmp_path, 8), "-o", tmp_path / "new" / "mine.onnx", *MOMENT)
    assert done.exit_code == 0 and "2 pages kept aside: 0.500 before, 0.750 after" in done.stdout
    assert judged == [2, 2]
    assert (tmp_path / "new" / "mine.onnx").read_bytes() != SHIPPED.read_bytes()
    assert len(segment(tmp_path / "0.png", model=tmp_path / "new" / "mine.onnx").lines) == 5


@needs_torch
def test_worse_weights_are_not_kept_and_it_is_said(tmp_path, monkeypatch):
    scripted_scores(monkeypatch, 0.5, 0.4)
    done = manulines("train", truth_folder(tmp_path, 1), "-o", tmp_path / "mine.onnx", *MOMENT)
    assert "no better" in done.stdout and "too few to keep some aside" in done.stdout
    assert (tmp_path / "mine.onnx").read_bytes() == SHIPPED.read_bytes()


@needs_torch
def test_an_interruption_keeps_what_was_learnt(tmp_path, monkeypatch):
    from ocrd_manulines.training.trainer import Trainer

    def step_and_stop(*arguments, step=Trainer.step):
        step(*arguments)
        raise KeyboardInterrupt

    scripted_scores(monkeypatch, 0.5, 0.6)
    monkeypatch.setattr(Trainer, "step", step_and_stop)
    done = manulines("train", truth_folder(tmp_path, 1), "-o", tmp_path / "mine.onnx", "--minutes", 60)
    assert done.exit_code == 130 and "0.600 after" in done.stdout
    assert (tmp_path / "mine.onnx").read_bytes() != SHIPPED.read_bytes()


@needs_torch
def test_unusable_truth_is_named(tmp_path):
    truth_folder(tmp_path, 3)
    (tmp_path / "0.png").unlink()
    (tmp_path / "1.xml").write_text(re.sub(r"<Baseline[^>]*>", "", (tmp_path / "1.xml").read_text()))
    page_of(size=(400, 600), pitch=28).image.save(tmp_path / "2.png")
    done = manulines("train", tmp_path, "-o", tmp_path / "mine.onnx", *MOMENT)
    assert done.exit_code == 1 and not (tmp_path / "mine.onnx").exists()
    for message in ("0.xml: its image", "1.xml: has baselines for 0 of 5", "2.xml: it states 400 x 400"):
        assert message in done.stderr


@needs_torch
def test_earlier_weights_are_not_overwritten(tmp_path):
    (tmp_path / "mine.onnx").write_bytes(b"hours of work")
    done = manulines("train", truth_folder(tmp_path, 1), "-o", tmp_path / "mine.onnx", *MOMENT)
    assert done.exit_code == 1 and (tmp_path / "mine.onnx").read_bytes() == b"hours of work"


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    done = manulines("train", tmp_path, "-o", tmp_path / "mine.onnx")
    assert done.exit_code == 1 and "[train]" in done.stderr


def test_segmenting_does_not_import_torch():
    script = (
        "import sys, numpy, ocrd_manulines, ocrd_manulines.cli\n"
        "ocrd_manulines.segment(numpy.full((50, 50), 200, 'u1'))\n"
        "sys.exit(bool({'torch', 'onnx'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
