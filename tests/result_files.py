"""Small PAGE and ALTO files that say the same, and a way to call `manulines` on them."""

from xml.sax.saxutils import escape, quoteattr

import numpy as np
from click.testing import CliRunner
from PIL import Image

from ocrd_manulines.cli import main

ROWS = (60, 100, 140, 180)
PAGE_2019 = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


def manulines(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_image(path):
    pixels = np.full((240, 400), 220, np.uint8)
    for y in ROWS:
        pixels[y - 10 : y, 50:350] = 30
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(pixels).save(path)
    return path


def page_xml(image="a.png", rows=ROWS, pitch=40, confidence=0.9, scale=1, text="größer", line_id="l", kind="paragraph"):
    def points(*pairs):
        return " ".join(f"{x * scale},{y * scale}" for x, y in pairs)

    lines = "\n".join(
        f"""<TextLine id={quoteattr(f"{line_id}{y}")}>
        <Coords points="{points((50, y - 25), (350, y - 25), (350, y + 5), (50, y + 5))}"/>
        <Baseline points="{points((50, y), (350, y))}"/>
        <TextEquiv><Unicode>{escape(text)}</Unicode></TextEquiv></TextLine>"""
        for y in rows
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <PcGts xmlns="{PAGE_2019}">
    <Page imageFilename={quoteattr(image)} imageWidth="{400 * scale}" imageHeight="{240 * scale}">
    <UserDefined><UserAttribute name="linePitch" value="{pitch}"/>
    <UserAttribute name="linePitchConfidence" value="{confidence}"/></UserDefined>
    <TextRegion id="r" type={quoteattr(kind)}><Coords points="{points((9, 9), (390, 9), (390, 230), (9, 230))}"/>
    {lines}</TextRegion></Page></PcGts>"""


def alto_xml(image="a.png", baseline="50 {y} 350 {y}", polygon=True, unit="pixel", scale=1):
    def shape(y):
        return f'<Shape><Polygon POINTS="50 {y - 25} 350 {y - 25} 350 {y + 5} 50 {y + 5}"/></Shape>' * polygon

    lines = "\n".join(
        f"""<TextLine ID="l{y}" BASELINE="{baseline.format(y=y * scale)}" HPOS="{50 * scale}" VPOS="{(y - 25) * scale}"
        WIDTH="{300 * scale}" HEIGHT="{30 * scale}">{shape(y)}<String CONTENT="größer"/></TextLine>"""
        for y in ROWS
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description><MeasurementUnit>{unit}</MeasurementUnit>
    <sourceImageInformation><fileName>{escape(image)}</fileName></sourceImageInformation></Description>
    <Tags><OtherTag ID="t" LABEL="MarginTextZone:note#1"/></Tags>
    <Layout><Page WIDTH="{400 * scale}" HEIGHT="{240 * scale}"><PrintSpace>
    <TextBlock ID="r" TAGREFS="t">{lines}</TextBlock></PrintSpace></Page></Layout></alto>"""
