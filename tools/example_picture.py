"""Draw docs/example.png: what the defaults find on a generated page. Run `python tools/example_picture.py`."""

from __future__ import annotations

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from ocrd_manulines import Segmentation, segment
from ocrd_manulines.review.overlay import BASELINE_COLOUR, OTHER_REGION_COLOUR, REGION_COLOURS, paint
from ocrd_manulines.synthetic import generate_page

TARGET = Path(__file__).parents[1] / "docs" / "example.png"
SIZE = (1100, 800)
LEGEND_HEIGHT = 44
COLOURS = 128  # keeps the file under 250 kB


def main() -> None:
    page = generate_page(
        2,
        size=(2 * SIZE[0], 2 * SIZE[1]),
        pitch=76,
        columns=2,
        notes=(0, 32),
        curvature=0.3,
        skew=1,
        red_ink=True,
        short_last_line=True,
        header=True,
    )
    found = segment(page.image, direction="left-to-right")
    picture = _with_legend(paint(page.image.reduce(2), found, baselines=True), found)
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        TARGET, optimize=True
    )
    print(f"{TARGET}: {len(found.lines)} lines of {len(page.truth.lines)}, {TARGET.stat().st_size // 1000} kB")


def _with_legend(picture: Image.Image, found: Segmentation) -> Image.Image:
    colours = {str(region.type): REGION_COLOURS.get(region.type, OTHER_REGION_COLOUR) for region in found.regions}
    framed = Image.new("RGB", (picture.width, picture.height + LEGEND_HEIGHT), "white")
    framed.paste(picture)
    draw, font = ImageDraw.Draw(framed), ImageFont.load_default(18)
    x, y = 20.0, picture.height + LEGEND_HEIGHT / 2
    for name, colour in (colours | {"baseline": BASELINE_COLOUR}).items():
        draw.line((x, y, x + 26, y), colour, 4)
        draw.text((x + 34, y), name, "black", font, "lm")
        x += 66 + draw.textlength(name, font)
    return framed


if __name__ == "__main__":
    main()
