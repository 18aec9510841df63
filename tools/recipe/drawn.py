"""Pages of the package's own generator, whose letters are drawn stroke by stroke and are in no font."""

from __future__ import annotations

from dataclasses import replace

from numpy.random import Generator

from ocrd_manulines.neural.model.channels import CellMap
from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.training.pages import ScriptClass, TrainingPage, in_script, training_page

ORNAMENTS = {"initial": CellMap.INITIAL, "picture": CellMap.PICTURE, "border": CellMap.PICTURE, "stamp": CellMap.STAMP}
SCRIPTS = {"latin": ScriptClass.LATIN, "arabic": ScriptClass.ARABIC}
CHANCES = {"page_number": 0.5, "header": 0.3, "catch_word": 0.4, "gap": 0.5, "red_ink": 0.3, "touching": 0.15}
CHANCES |= {"show_through": 0.35, "scanner_bed": 0.3}


def drawn_page(random: Generator) -> TrainingPage:
    """It has one kind of ornament, since the generator does not say which outline is which."""
    script = str(random.choice(["latin", "latin", "latin", "arabic", "bengali", "vertical"]))
    ornament = str(random.choice(list(ORNAMENTS)))
    options = {name: random.random() < chance for name, chance in CHANCES.items()} | {ornament: script != "vertical"}
    page = generate_page(
        int(random.integers(10**6, 10**9)),
        size=(600, 720),
        pitch=26,
        script=script,
        lines=(None, None, None, 3, 0)[random.integers(5)],
        notes=random.choice([0, 0, 30, -45, 90, -90, 180], random.integers(3) * (script != "vertical")).tolist(),
        slant=random.uniform(0, 20) * (random.random() < 0.3),
        **options,
    )
    learnt = in_script(training_page(page.image, page.truth), SCRIPTS.get(script, ScriptClass.OTHER))
    scale = learnt.rgb.shape[1] / page.image.width
    figures = tuple((ORNAMENTS[ornament], scale * outline) for outline in page.ornaments)
    return replace(learnt, figures=figures, doubted=(), turn=learnt.turn * (random.random() < 0.5))
