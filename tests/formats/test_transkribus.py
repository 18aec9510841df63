"""The PAGE that goes to Transkribus."""

import numpy as np
import pytest
from lxml import etree

from ocrd_manulines.evaluation.files import read_annotation
from page_checks import every, points
from result_files import manulines, write, write_image

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15"
METADATA = "<Creator>x</Creator><Created>2020-01-01T00:00:00</Created><LastChange>2020-01-01T00:00:00</LastChange>"


def page(body, metadata="", attributes="", namespace=NAMESPACE):
    return (
        f'<PcGts xmlns="{namespace}"><Metadata>{METADATA}{metadata}</Metadata>'
        f'<Page imageFilename="a.png" imageWidth="400" imageHeight="240" {attributes}>{body}</Page></PcGts>'
    )


def line(name, attributes="", baseline="", readings="<TextEquiv><Unicode>anno</Unicode></TextEquiv>"):
    shape = f'<Coords points="20,20 90,20 90,40 20,40"/><Baseline points="20,35 90,35" {baseline}/>'
    return f'<TextLine id="{name}" {attributes}>{shape}{readings}</TextLine>'


def order(*names):
    entries = "".join(f'<RegionRefIndexed index="{index}" regionRef="{name}"/>' for index, name in enumerate(names))
    return f'<ReadingOrder><OrderedGroup id="order_0001">{entries}</OrderedGroup></ReadingOrder>'


def cell(name, outline, role, body=""):
    return (
        f'<TextRegion id="{name}"><Coords points="{outline}"/><Roles><TableCellRole {role}/></Roles>{body}</TextRegion>'
    )


def exported(folder, content, *formats):
    write_image(folder / "a.png")
    path = write(folder / "a.xml", content)
    for form in formats:
        done = manulines(
            "export", path, "-o", folder / ("page" if form == "transkribus" else f"as_{form}"), "--format", form
        )
        assert (done.exit_code, done.stderr) == (0, "")
        path = folder / ("page" if form == "transkribus" else f"as_{form}") / "a.xml"
    return etree.parse(path).getroot()


def described(root):
    return [(element.tag, dict(element.attrib), (element.text or "").strip()) for element in root.iterdescendants()]


BOX = '<Coords points="10,10 10,200 390,200 390,10"/>'
FIRST = 'custom="readingOrder {index:0;}"'
EXPORT = page(
    f'<Property key="hand" value="A"/>{order("t", "r")}'
    '<Relations><Relation type="link"><RegionRef regionRef="t"/><RegionRef regionRef="r"/></Relation></Relations>'
    f'<TableRegion id="t" {FIRST}>{BOX}'
    '<TableCell row="0" col="0" rowSpan="1" colSpan="2" leftBorderVisible="true" id="c1">'
    f'<Coords points="10,10 10,100 200,101 390,100 390,10"/>{line("l1", FIRST)}'
    "<CornerPts>0 1 3 4</CornerPts></TableCell>"
    '<TableCell row="1" col="0" rowSpan="1" colSpan="1" id="c2">'
    '<Coords points="10,100 10,200 390,200 390,100"/><CornerPts>0 1 2 3</CornerPts></TableCell></TableRegion>'
    '<TextRegion id="r" type="heading" primaryScript="Latin" '
    'custom="readingOrder {index:1;} structure {type:heading;}">'
    f'<Link ref="t"/>{BOX}{line("l2", FIRST)}<TextEquiv><Unicode>anno</Unicode></TextEquiv></TextRegion>',
    '<TranskribusMetadata docId="4711" status="GT"><Property key="tool" value="x"/></TranskribusMetadata>',
)


@pytest.mark.parametrize("formats", [["transkribus"], ["page", "transkribus"]])
def test_an_export_of_transkribus_goes_back_as_it_came(formats, tmp_path):
    root = exported(tmp_path, EXPORT, *formats)
    assert described(root) == described(etree.fromstring(EXPORT))
    assert root.nsmap[None] == NAMESPACE and {element.prefix for element in root.iter()} == {None}


def test_page_2019_keeps_its_order_in_custom_and_loses_what_transkribus_does_not_know(tmp_path):
    readings = '<TextEquiv index="2"><Unicode>b</Unicode></TextEquiv>'
    readings += '<TextEquiv index="1" conf="1"><Unicode>a</Unicode></TextEquiv>'
    lines = line("second", 'index="2"', 'conf="0.9"') + line("first", 'index="1"', readings=readings)
    body = (
        f'{order("inner", "outer")}<UserDefined><UserAttribute name="linePitch" value="40"/></UserDefined>'
        f'<TextRegion id="outer" type="marginalia">{BOX}<TextRegion id="inner">{BOX}{lines}</TextRegion></TextRegion>'
        f'<MapRegion id="map">{BOX}</MapRegion>'
    )
    root = exported(
        tmp_path, page(body, attributes='orientation="90"', namespace=NAMESPACE.replace("2013", "2019")), "transkribus"
    )
    assert [(item.get("id"), item.get("custom")) for item in root.xpath("//*[@custom]")] == [
        ("inner", "readingOrder {index:0;}"),
        ("first", "readingOrder {index:0;}"),
        ("second", "readingOrder {index:1;}"),
        ("outer", "readingOrder {index:1;} structure {type:marginalia;}"),
        ("map", "readingOrder {index:2;}"),
    ]
    assert [etree.QName(item).localname for item in root[1]] == [
        *("Property", "ReadingOrder", "TextRegion", "TextRegion", "UnknownRegion")
    ]
    assert [text.text for text in every(root, "Unicode")] == ["a", "anno"]
    assert root.xpath("//@conf | //@orientation") == ["90", "0.9999", "90"]


@pytest.mark.parametrize("formats", [["transkribus"], ["alto", "transkribus"]])
def test_cells_get_their_corners_from_the_upper_left_downwards(formats, tmp_path):
    cells = [
        cell("askew", "390,10 390,20 10,60 10,50", 'rowIndex="0" columnIndex="0" colSpan="2" header="true"', line("l")),
        cell(
            "widened", "10,100 100,100 100,120 110,120 110,140 100,140 100,200 10,200", 'rowIndex="1" columnIndex="0"'
        ),
    ]
    body = f'<TableRegion id="t" rows="2" columns="2">{BOX}{"".join(cells)}</TableRegion>'
    root = exported(tmp_path, page(body, namespace=NAMESPACE.replace("2013", "2019")), *formats)
    found = every(root, "TableCell")
    assert [points(item)[np.array(item[-1].text.split(), int)].tolist() for item in found] == [
        [[10, 50], [10, 60], [390, 20], [390, 10]],
        [[10, 100], [10, 200], [100, 200], [100, 100]],
    ]
    assert len(points(found[1])) == 8 and root.xpath("//@regionRef") == ["t"]
    assert [[item.get(key) for key in ("row", "col", "rowSpan", "colSpan")] for item in found] == [
        list("0012"),
        list("1011"),
    ]
    assert [region.cell.header for region in read_annotation(tmp_path / "page/a.xml").page.regions] == [True, False]
