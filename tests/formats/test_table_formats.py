"""Tables and cells in PAGE and in ALTO."""

from dataclasses import replace

import pytest
from lxml import etree

from ocrd_manulines.evaluation.files import read_annotation
from ocrd_manulines.formats.alto.writing import alto_bytes
from ocrd_manulines.formats.annotations import read_document
from ocrd_manulines.formats.images.loading import ImageHeader
from ocrd_manulines.formats.pagexml.document import Document
from ocrd_manulines.records import Cell
from ocrd_manulines.synthetic.registers import generate_register
from page_checks import assert_valid_alto, every, order, schema_errors
from result_files import write
from workspaces import box, page_xml

BOX = box(1, 1, 9, 9)


@pytest.fixture(scope="module")
def truth():
    return generate_register(1, widths=(3, 4, 4), rows=2, lines=1, group=(1, 2), tables=2, empty=[2], pitch=16).truth


def document_of(truth):
    document = Document.for_image("a.png", ImageHeader(truth.width, truth.height))
    document.add_regions(truth.regions, None, tables=truth.tables)
    return document


def content_of(page):
    tables = [(table.rows, table.columns, table.polygon.tolist()) for table in page.tables]
    return tables, [(region.cell, region.polygon.tolist(), len(region.lines)) for region in page.regions]


def test_page_has_each_table_before_its_cells_and_is_read_back(truth, tmp_path):
    content = document_of(truth).to_bytes()
    root = etree.fromstring(content)
    assert schema_errors(root) == []
    first = every(root, "TableRegion")[0]
    assert (first.get("rows"), first.get("columns")) == ("4", "3")
    assert order(root)[:11] == [part.get("id") for part in (first, *every(first, "TextRegion"))]
    (tmp_path / "a.xml").write_bytes(content)
    assert content_of(read_annotation(tmp_path / "a.xml").page) == content_of(truth)


def test_alto_keeps_its_blocks_flat_and_its_cells_through_two_rounds(truth, tmp_path):
    document, path = document_of(truth), tmp_path / "a.xml"
    for _ in range(2):
        path.write_bytes(alto_bytes(document))
        root = etree.parse(path).getroot()
        assert_valid_alto(root)
        assert not every(root, "ComposedBlock")
        assert all(len(block.get("TAGREFS").split()) == 1 for block in every(root, "TextBlock"))
        assert len(every(root, "StructureTag")) == 2 + 2 * 10
        assert content_of(read_annotation(path).page) == content_of(truth)
        document = read_document(path)
        document.fit(ImageHeader(truth.width, truth.height))
    assert schema_errors(etree.fromstring(document.to_bytes())) == []


def test_our_tables_go_when_the_regions_are_overwritten(truth):
    document = document_of(truth)
    document.remove_text_regions()
    assert document.regions() == []


@pytest.mark.parametrize(
    ("role", "cell"),
    [
        ('rowIndex="2" columnIndex="1"', Cell(0, 2, 1)),
        ('rowIndex="2" columnIndex="1" rowSpan="0" colSpan="3" header="1"', Cell(0, 2, 1, 1, 3, True)),
        ('rowIndex="-1" columnIndex="1"', None),
        ('rowIndex="one" columnIndex="1"', None),
    ],
)
def test_the_role_of_a_foreign_cell_holds_for_the_regions_within_it(role, cell, tmp_path):
    inner = f'<TextRegion id="inner">{BOX}</TextRegion>'
    region = f'<TextRegion id="c">{BOX}<Roles><TableCellRole {role}/></Roles>{inner}</TextRegion>'
    content = page_xml((20, 20), f'<TableRegion id="t" rows="1">{BOX}{region}</TableRegion>')
    page = read_annotation(write(tmp_path / "a.xml", content)).page
    assert [region.cell for region in page.regions] == [cell, cell]
    size = (3, 1 + cell.column_span) if cell else (1, 0)
    assert [(table.id, table.rows, table.columns) for table in page.tables] == [("t", *size)]


def test_a_cell_without_its_table_is_written_as_a_plain_region(truth):
    root = etree.fromstring(document_of(replace(truth, tables=())).to_bytes())
    assert len(every(root, "TextRegion")) == len(truth.regions)
    assert not every(root, "Roles")
