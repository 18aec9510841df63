import numpy as np
import pytest

from found import page_of
from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.neural.model.inference import Model
from ocrd_manulines.synthetic.samples import save_page
from ocrd_manulines.training.pages import ScriptClass, in_script, training_page
from tools.recipe import scripts
from tools.recipe.additions import NoteWriter
from tools.recipe.clutter import cluttered_page
from tools.recipe.corpus import SPLIT, read_table
from tools.recipe.generated import PageGenerator
from tools.recipe.hands import font_hand
from tools.recipe.rewritten import rewritten_page

needs_fonts = pytest.mark.skipif(not any(scripts.FONTS.rglob("Joscelyn*")), reason="`make deps-model` was not run")
COLUMNS = "set\tpage\tkind\timage\ttruth\tlicence\tcredit\n"


@needs_fonts
def test_generated_pages_are_seeded_and_their_baselines_have_ink():
    page = page_of(size=(600, 720), pitch=24)
    plain = in_script(training_page(page.image, page.truth), ScriptClass.LATIN)
    page = page_of(size=(600, 720), pitch=24, picture=True)
    figured = in_script(training_page(page.image, page.truth), ScriptClass.LATIN)
    figured = type(figured)(figured.rgb, figured.lines, ((CellMap.PICTURE, page.ornaments[0]),))
    generator = PageGenerator([plain, figured])
    pages = [generator.page(seed) for seed in range(12)]
    assert np.array_equal(generator.page(3).rgb, pages[3].rgb)
    written = [page for page in pages if len(page.lines) > 5]
    assert len(written) >= 8
    for page in written:
        line = max(page.lines, key=lambda line: np.ptp(line.baseline, axis=0).sum())
        (left, top), (right, bottom) = line.baseline.min(axis=0).astype(int), line.baseline.max(axis=0).astype(int)
        assert np.ptp(page.rgb[max(0, top - 6) : bottom + 2, max(0, left - 2) : right + 2, 1]) > 20


@needs_fonts
def test_a_hand_has_words_even_in_a_font_of_hairlines():
    assert all(font_hand(np.random.default_rng(seed), scripts.NUMBERS, 1).words for seed in range(100))


@needs_fonts
def test_the_marks_on_a_colour_chart_or_a_book_edge_are_no_lines():
    pages = [cluttered_page(np.random.default_rng(seed)) for seed in range(8)]
    assert all(np.ptp(page.rgb) > 50 and not page.lines for page in pages)


@needs_fonts
@pytest.mark.parametrize("from_right", [False, True])
def test_a_rewritten_page_keeps_its_layout_in_the_other_script(from_right):
    page, random = page_of(size=(600, 720), pitch=24, notes=(0,)), np.random.default_rng(0)
    real = in_script(training_page(page.image, page.truth), ScriptClass.LATIN)
    new = rewritten_page(random, real, font_hand(random, scripts.SQUARE_HEBREW), from_right)
    assert [(n.roles, n.script) for n in new.lines] == [(n.roles, ScriptClass.HEBREW) for n in real.lines]
    starts = [len(real.rgb[0]) - n.baseline[-1, 0] if from_right else n.baseline[0, 0] for n in new.lines]
    assert starts == pytest.approx([n.baseline[0, 0] for n in real.lines], abs=4)


def test_an_inset_parts_lines_where_its_gap_is():
    page = page_of(size=(600, 720), pitch=24)
    annotator = NoteWriter(np.random.default_rng(1), training_page(page.image, page.truth))
    whole = list(annotator.leaf.lines)
    annotator.inset(np.zeros(3, np.float32))
    parts = [line for line in annotator.leaf.lines if line not in whole]
    assert len(parts) == 2 * (len(annotator.leaf.lines) - len(whole)) >= 6
    for left, right in zip(parts[::2], parts[1::2], strict=True):
        x, y = ((left.baseline[-1] + right.baseline[0]) / 2).astype(int)
        assert left.baseline[-1, 0] < x < right.baseline[0, 0] and np.ptp(annotator.leaf.rgb[y - 8 : y, x, 1]) < 20


@pytest.mark.parametrize("options", [[], ["--from-scratch"]], ids=str)
def test_an_interrupted_run_ends_with_the_same_weights(tmp_path, monkeypatch, options):
    pytest.importorskip("torch", reason="the extra `train` is not installed")
    from click.testing import CliRunner

    from tools.recipe import __main__ as recipe
    from tools.recipe import network

    books = {row["use"]: row["book"] for row in read_table(SPLIT)} | {"network": "a"}
    for book in books.values():
        save_page(
            page_of(size=(400, 400), pitch=24), *(tmp_path / "train" / f"{book}-1.{end}" for end in ("png", "xml"))
        )
    rows = (f"train\t{book}-1\t\tx\tsome/where@0123:a.xml\tCC-BY-4.0\tThe makers\n" for book in books.values())
    (tmp_path / "pages.tsv").write_text(COLUMNS + "".join(rows))
    monkeypatch.setattr(network, "CHECKPOINT_STEPS", 1)
    monkeypatch.setattr(network, "ROUND_STEPS", 1 if options else 2)

    def run(name):
        arguments = [
            tmp_path,
            "--work",
            tmp_path / name,
            "-o",
            tmp_path / f"{name}.onnx",
            "--steps",
            2,
            "--generated",
            0,
            "--examples",
            0,
            *options,
        ]
        return CliRunner().invoke(recipe.main, list(map(str, arguments)), catch_exceptions=False).exit_code

    def save_and_stop(*arguments, save=network.write_atomically):
        save(*arguments)
        if arguments[0].suffix == ".pt":
            raise KeyboardInterrupt

    assert run("whole") == 0
    with monkeypatch.context() as patch:
        patch.setattr(network, "write_atomically", save_and_stop)
        assert run("parted") == 1
    assert run("parted") == 0
    assert (tmp_path / "parted.onnx").read_bytes() == (tmp_path / "whole.onnx").read_bytes()
    assert Model(tmp_path / "whole.onnx")
    assert "| some/where | 0123 | 3 | CC-BY-4.0 | The makers |" in (tmp_path / "CREDITS.md").read_text("utf-8")
