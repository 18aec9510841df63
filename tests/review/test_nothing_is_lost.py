"""Text, words and whatever else other programs put into a file, and the saving of that file."""

import errno
import os
import re

import numpy as np
import pytest
from PIL import Image

from editing import FORMATS, Editor, rough, save, small_page
from ocrd_manulines.review.editor import saving
from result_files import PAGE_2019, alto_xml, page_xml, write, write_image


def box(left, right, y):
    return f'<Coords points="{left},{y - 25} {right},{y - 25} {right},{y + 5} {left},{y + 5}"/>'


def text(content):
    return f"<TextEquiv><Unicode>{content}</Unicode></TextEquiv>"


def page_line(name, left, y, words, extra=""):
    right = left + 70 * len(words)
    parts = (
        f'<Word id="{word}">{box(x, x + 60, y)}{text(word)}</Word>'
        for x, word in zip(range(left, right, 70), words, strict=True)
    )
    baseline = f'<Baseline points="{left},{y} {right},{y}"/>'
    content = box(left, right, y) + baseline + "".join(parts) + text(" ".join(words))
    return f'<TextLine id="{name}" {extra}>{content}</TextLine>'


def alto_line(name, left, y, words, end=""):
    place = f'VPOS="{y - 25}" HEIGHT="30"'
    strings = "<SP/>".join(
        f'<String CONTENT="{word}" HPOS="{left + 70 * at}" WIDTH="60" {place} STYLEREFS="s" WC="0.5"/>'
        for at, word in enumerate(words)
    )
    ends = f'HPOS="{left}" WIDTH="{70 * len(words)}" BASELINE="{left} {y} {left + 70 * len(words)} {y}"'
    return f'<TextLine ID="{name}" {ends} {place} TAGREFS="hand">{strings}{end}</TextLine>'


RICH = {
    "page": f"""<PcGts xmlns="{PAGE_2019}"><Metadata><Creator>other</Creator><Created>2020-01-01T00:00:00</Created>
    <LastChange>2020-01-01T00:00:00</LastChange></Metadata>
    <Page imageFilename="a.png" imageWidth="400" imageHeight="240">
    <ReadingOrder><OrderedGroup id="all" caption="mine"><RegionRefIndexed index="0" regionRef="r"/></OrderedGroup>
    </ReadingOrder><SeparatorRegion id="rule" colour="red"><Coords points="1,1 9,1 9,3 1,3"/></SeparatorRegion>
    <TextRegion id="r"><Coords points="9,9 390,9 390,230 9,230"/>
    {page_line("a", 50, 60, ["in", "principio"], 'custom="readingOrder {index:0;}"')}
    {page_line("b", 200, 60, ["erat", "verbum"], 'custom="readingOrder {index:1;} sic {offset:5; length:6;}"')}
    <!-- a remark -->{page_line("c", 50, 100, ["et"], 'custom="readingOrder {index:2;}" comments="faded"')}
    {text("in principio&#10;erat verbum&#10;et")}<TextStyle bold="true"/></TextRegion></Page></PcGts>""",
    "alto": f"""<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Description>
    <MeasurementUnit>pixel</MeasurementUnit><sourceImageInformation><fileName>a.png</fileName></sourceImageInformation>
    </Description><Styles><TextStyle ID="s" FONTSIZE="9"/></Styles><Tags><OtherTag ID="hand" LABEL="Hand B"/></Tags>
    <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="400" HEIGHT="240" PC="0.5"><PrintSpace>
    <GraphicalElement ID="rule" HPOS="1" VPOS="1" WIDTH="8" HEIGHT="2"/>
    <TextBlock ID="r" HPOS="9" VPOS="9" WIDTH="381" HEIGHT="221">{alto_line("a", 50, 60, ["in", "principio"])}
    {alto_line("b", 200, 60, ["erat", "verbum"])}{alto_line("c", 50, 100, ["et"], '<HYP CONTENT="-"/>')}
    </TextBlock></PrintSpace></Page></Layout></alto>""",
}


def opened(folder, content, **options):
    write_image(folder / "a.png")
    return Editor(write(folder / "a.xml", content), **options)


def texts(editor):
    return [line.text for line in editor.page.lines]


@pytest.mark.parametrize("kind", FORMATS)
def test_words_and_text_follow_a_join_and_a_split(tmp_path, kind):
    editor = opened(tmp_path, RICH[kind])
    untouched, last = editor.spelling("c"), texts(editor)[2]
    editor("join", lines=["b", "a"])
    assert texts(editor) == ["in principio erat verbum", last]
    if kind == "page":
        assert "sic {offset:18; length:6;}" in editor.element("a").get("custom")
    (rest,) = editor("split", line="a", point=(115, 60))["chosen"]
    assert texts(editor) == ["in", "principio erat verbum", last]
    assert editor.spelling("c") == untouched
    if kind == "page":
        assert [word.get("id") for word in editor.element(rest).iter("{*}Word")] == ["principio", "erat", "verbum"]
        assert "sic {offset:15; length:6;}" in editor.element(rest).get("custom")
    else:
        assert [(word.get("STYLEREFS"), word.get("WC")) for word in editor.element(rest).iter("{*}String")] == [
            ("s", "0.5")
        ] * 3


@pytest.mark.parametrize("kind", FORMATS)
def test_what_the_editor_does_not_know_stays(tmp_path, kind):
    editor = opened(tmp_path, RICH[kind])
    before = editor.spelling("a", "b")
    editor("draw", points=[(60, 178), (340, 176)])
    editor("line-type", lines=["c"], kind="InterlinearLine")
    editor("move", lines=["c"])
    editor("mark", status="checked")
    assert editor.spelling("a", "b") == before
    kept = {
        "page": ['caption="mine"', 'colour="red"', "<!-- a remark -->", 'comments="faded"', '<TextStyle bold="true"/>'],
        "alto": ['FONTSIZE="9"', 'PC="0.5"', '<HYP CONTENT="-"/>', '<GraphicalElement ID="rule"', ' hand"'],
    }
    assert [part for part in kept[kind] if part not in editor.path.read_text()] == []


def test_what_the_schema_forbids_is_kept_in_a_valid_way(tmp_path):
    editor = opened(tmp_path, page_xml().replace("</TextRegion>", '<Remark by="me">odd</Remark></TextRegion>'))
    editor("delete", lines=["l60"])
    assert "odd" in editor.root.find(".//{*}UserAttribute[@name='Remark']").get("value")


@pytest.mark.parametrize("content", [page_xml(text="אבג דה"), alto_xml().replace("größer", "אבג דה")], ids=FORMATS)
def test_text_without_words_stays_with_the_part_that_is_read_first(tmp_path, content):
    editor = opened(tmp_path, content)
    answer = editor("split", line="l60", point=(200, 60))
    assert texts(editor)[:2] == ["אבג דה", ""] and "all the text" in answer["note"]
    assert editor.line("l60").baseline[:, 0].tolist() == [201, 350]
    editor("reshape", line="l100", points=[(10, 62), (45, 62)])
    editor("join", lines=["l100", "l60", *answer["chosen"]])
    assert (editor.ids[0], texts(editor)[0]) == ("l60", "אבג דה אבג דה")


def test_lines_without_baselines_are_split_joined_and_given_one(tmp_path):
    editor = opened(tmp_path, re.sub("<Baseline[^>]*>", "", page_xml()))
    (rest,) = editor("split", line="l60", point=(200, 50))["chosen"]
    assert editor.line(rest).polygon[:, 0].min() == 200
    editor("join", lines=["l60", rest])
    assert np.ptp(editor.line("l60").polygon[:, 0]) == 300 and not len(editor.line("l60").baseline)
    editor("draw", points=[(55, 93), (345, 93)])
    assert len(editor.ids) == 4 and len(editor.line("l100").baseline)


@pytest.mark.parametrize("kind", FORMATS)
def test_undo_and_redo_give_back_each_state_byte_for_byte(tmp_path, kind):
    editor = opened(tmp_path, RICH[kind].encode("utf-16"))
    states = [editor.path.read_bytes()]
    for line in ("a", "b"):
        assert "Undo" in editor("delete", lines=[line])["note"]
        states.append(editor.path.read_bytes())
    for action, state in (("undo", 1), ("undo", 0), ("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)):
        editor(action)
        assert editor.path.read_bytes() == states[state]
    editor("mark", status="checked")
    assert "nothing" in editor("redo")["note"]


def test_a_file_that_changed_elsewhere_is_not_overwritten(tmp_path):
    editor = opened(tmp_path, page_xml())
    other_tab = editor.version
    editor("delete", lines=["l60"])
    assert "another tab" in editor.refusal("delete", 409, lines=["l100"], version=other_tab)
    write(editor.path, page_xml(text="theirs"))
    editor.refusal("undo", 409)
    editor.version = editor.get("report-files/page-0001/version").json["version"]
    assert "nothing" in editor("undo")["note"] and texts(editor)[0] == "theirs"


def test_a_file_that_changes_while_the_edit_is_made_is_not_overwritten(tmp_path, monkeypatch):
    editor = opened(tmp_path, page_xml())
    monkeypatch.setattr("ocrd_manulines.review.editor.changes.apply", lambda *_: write(editor.path, "theirs"))
    assert editor.send("mark", status="checked").status_code == 409 and editor.path.read_text() == "theirs"


def test_a_failure_to_save_is_told(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    editor = opened(tmp_path, page_xml())
    editor.path.chmod(0o444)
    assert "write-protected" in editor.refusal("delete", 507, lines=["l60"])
    editor.path.chmod(0o644)
    monkeypatch.setattr(saving, "write_atomically", fail)
    assert "No space" in editor.refusal("delete", 507, lines=["l60"])
    editor.path.unlink()
    assert editor.send("delete", lines=["l60"]).status_code == 507 and not editor.path.exists()


def test_a_link_and_the_permissions_stay(tmp_path):
    write_image(tmp_path / "a.png")
    write(tmp_path / "store/1.xml", page_xml()).chmod(0o640)
    (tmp_path / "a.xml").symlink_to("store/1.xml")
    Editor(tmp_path)("delete", lines=["l60"])
    assert (tmp_path / "a.xml").is_symlink() and (tmp_path / "a.xml").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("frame", ["larger", "unit", "upright"])
def test_coordinates_stay_in_the_frame_of_the_file(tmp_path, frame):
    page, true = small_page(), small_page().truth.lines[2]
    path = save(tmp_path, page, "alto" if frame == "unit" else "page")
    if frame == "upright":
        tags = Image.Exif()
        tags[274] = 6
        page.image.rotate(90, expand=True).save(tmp_path / "a.jpg", exif=tags)
    else:
        page.image.resize((960, 720) if frame == "unit" else (400, 300)).save(tmp_path / "a.jpg")
    editor = Editor(write(path, path.read_text().replace(">pixel<", ">mm10<")))
    before = editor.spelling(editor.ids[0])
    editor("delete", lines=[editor.ids[2]])
    (new,) = editor("draw", points=rough(true.baseline, 32))["chosen"]
    drawn = editor.view().xpath("//g[@data-layer='baselines']/polyline/@points")[2].split()
    assert (
        np.abs(np.array([point.split(",") for point in (drawn[0], drawn[-1])], float) - true.baseline[[0, -1]]).max()
        < 8
    )
    assert editor.spelling(editor.ids[0]) == before and editor.ids[2] == new
    assert ("mm10" in path.read_text()) == (frame == "unit")
