"""PAGE of every version, and as real programs write it, comes out as valid PAGE 2019 with nothing lost."""

from itertools import count
from random import Random

import pytest
from lxml import etree

from ocrd_manulines.formats.images.loading import ImageHeader
from ocrd_manulines.formats.pagexml.document import Document
from page_checks import every, order, points, schema_errors, user_values
from workspaces import METADATA, box, page_xml

VERSIONS = ("2009-03-16", "2010-03-19", "2013-07-15", "2016-07-15", "2017-07-15", "2018-07-15", "2019-07-15")
BOX = box(10, 10, 90, 90)


class Author:
    """Writes a page that is valid in one version, with a random choice of that version's optional parts."""

    def __init__(self, version, seed):
        self.version, self.year, self.random = version, int(version[:4]), Random(seed)
        self.numbers, self.regions, self.links = count(), [], []

    def page(self):
        regions = self.region() + self.some(self.region, most=4)
        parts = (
            self.maybe('<AlternativeImage filename="b.png" comments="B/W"/>', since=2013),
            *(self.maybe(f"<{name}>{self.coords()}</{name}>") for name in ("Border", "PrintSpace")),
            self.maybe(f"<ReadingOrder>{self.group()}</ReadingOrder>"),
            self.maybe(f'<Layers><Layer {self.id()} zIndex="1">{self.reference()}</Layer></Layers>'),
            f"<Relations>{links}</Relations>" if self.year >= 2013 and (links := self.some(self.relation)) else "",
        )
        return page_xml((100, 100), "".join(parts) + regions, self.script(since=2016), self.version)

    def maybe(self, text, since=2009, until=2019):
        return text if since <= self.year <= until and self.random.random() < 0.5 else ""

    def some(self, part, most=2):
        return "".join(part() for _ in range(self.random.randint(0, most)))

    def id(self):
        return f'id="x{next(self.numbers)}"'

    def coords(self):
        corners = "".join(
            f'<Point x="{x}" y="{y}"/>' for x, y in ((9, 9), (80, 9), (80, 80))[: self.random.randint(0, 3)]
        )
        return BOX if self.year >= 2013 else f"<Coords>{corners}</Coords>"

    def text(self):
        text = f"t{next(self.numbers)} &amp; "
        return self.maybe(f"<TextEquiv><PlainText>{text}</PlainText><Unicode>{text}</Unicode></TextEquiv>")

    def script(self, since=2009):
        old = self.random.choice(["Latin", "Devangari", "Chinese-traditional", "Ethiopic", "other"])
        return self.maybe(f'primaryScript="{old if self.year < 2016 else "Hebr - Hebrew"}"', since)

    def glyph(self):
        return f"<Glyph {self.id()}>{self.coords()}{self.text()}</Glyph>"

    def word(self):
        return f"<Word {self.id()}>{self.coords()}{self.some(self.glyph)}{self.text()}</Word>"

    def line(self):
        baseline = self.maybe('<Baseline points="10,50 90,50"/>', since=2013)
        return f"<TextLine {self.id()}>{self.coords()}{baseline}{self.some(self.word)}{self.text()}</TextLine>"

    def region(self, depth=0):
        kind = self.random.choice(
            ["Text", "Text", "Image", "Table", "Separator", "Frame" if self.year < 2013 else "Music"]
        )
        self.regions.append(name := f"r{next(self.numbers)}")
        can_nest = depth < 2 and (self.year >= 2013 or kind == "Frame")
        body = self.coords() + (self.some(lambda: self.region(depth + 1)) if can_nest else "")
        attributes = 'bgColour="red" borderPresent="true"' * (kind == "Frame")
        if kind == "Text":
            attributes = self.script() + self.maybe(' fontSize="9.5" textColour="red" reverseVideo="false"', until=2010)
            body += self.some(self.line) + self.text() + self.maybe('<TextStyle bold="true"/>', since=2013)
        return f'<{kind}Region id="{name}" {attributes}>{body}</{kind}Region>'

    def reference(self, suffix="", index=""):
        return f'<RegionRef{suffix} {index} regionRef="{self.random.choice(self.regions)}"/>'

    def group(self, suffix="", index="", depth=0):
        kind = self.random.choice(["Ordered", "Unordered"])
        places = [("Indexed", f'index="{place}"') if kind == "Ordered" else ("", "") for place in range(3)]
        members = self.reference(*places[0]) + self.maybe(self.reference(*places[1]))
        members += self.maybe(self.group(*places[2], depth + 1)) if depth < 2 else ""
        return f"<{kind}Group{suffix} {self.id()} {index}>{members}</{kind}Group{suffix}>"

    def relation(self):
        self.links.append(ends := self.random.choices(self.regions, k=2))
        names = ("RegionRef", "RegionRef") if self.year < 2018 else ("SourceRegionRef", "TargetRegionRef")
        body = "".join(f'<{name} regionRef="{end}"/>' for name, end in zip(names, ends, strict=True))
        return f'<Relation {self.id() * (self.year >= 2018)} type="link">{body}</Relation>'


def rewritten(content):
    document = Document(etree.fromstring(content.encode()), "page.xml")
    document.fit(ImageHeader(100, 100))
    root = etree.fromstring(document.to_bytes())
    assert schema_errors(root) == []
    assert set(root.xpath("//@regionRef")) <= set(root.xpath("//@id"))
    return root


def texts(root):
    return [(text.getparent().getparent().get("id"), text.text) for text in root.iter("{*}Unicode", "{*}PlainText")]


@pytest.mark.parametrize("version", VERSIONS)
def test_valid_page_stays_valid_with_all_its_ids_text_and_relations(version):
    for seed in range(15):
        author = Author(version, seed)
        before = etree.fromstring((content := author.page()).encode())
        after = rewritten(content)
        given = before.xpath("//@id")
        assert [name for name in after.xpath("//@id") if name in given] == given
        assert texts(after) == texts(before)
        assert after.xpath("//@regionRef") == before.xpath("//@regionRef")
        assert [link.xpath("*/@regionRef") for link in every(after, "Relation")] == author.links
        for key in ("primaryScript", "fontSize", "textColour"):
            assert len(after.xpath(f"//@{key}")) == len(before.xpath(f"//@{key}"))


def region(body="", attributes="", outline=BOX):
    return f'<TextRegion id="r" {attributes}>{outline}{body}</TextRegion>'


def line(body, attributes='id="l"'):
    return region(f"<TextLine {attributes}>{body}</TextLine>")


TEXT = "<TextEquiv><Unicode>kept</Unicode></TextEquiv>"
AS_REALLY_WRITTEN = {
    "empty order": f'<ReadingOrder><OrderedGroup id="g" caption="c"/></ReadingOrder><Relations/>{region(TEXT)}',
    "dangling order": '<ReadingOrder><OrderedGroup id="g"><RegionRefIndexed index="0" regionRef="gone"/>'
    f"</OrderedGroup></ReadingOrder>{region(TEXT)}",
    "references at the top of the order": f'<ReadingOrder><RegionRef regionRef="r"/></ReadingOrder>{region(TEXT)}',
    "order after the regions": f'{region(TEXT)}<ReadingOrder><OrderedGroup id="g"><RegionRef regionRef="r"/>'
    "</OrderedGroup></ReadingOrder>",
    "chain of an own kind": '<Relations><Relation type="same as">'
    + '<RegionRef regionRef="r"/>' * 3
    + f"</Relation></Relations>{region(TEXT)}",
    "empty containers": region(f"<UserDefined/><TextEquiv/>{TEXT}") + "<PrintSpace/>",
    "empty points": line(f'<Coords points=""/><Baseline points=""/>{TEXT}'),
    "baseline alone": line(f'<Baseline points="20,50 80,50"/>{TEXT}'),
    "baseline of one point": line(f'{BOX}<Baseline points="20,50"/>{TEXT}'),
    "baseline first": line(f'<Baseline points="20,50 80,50"/>{TEXT}{BOX}'),
    "beyond the image": line(f'<Coords points="-5,-5 120,3 120,50 0.5,50"/><Baseline points="-9,40 130,40"/>{TEXT}'),
    "word without outline": line(f'{BOX}<Word id="w">{TEXT}</Word>'),
    "ids that are none": region(f'<TextLine id="1 a">{BOX}</TextLine><TextLine id="r">{BOX}{TEXT}</TextLine>'),
    "line without id": line(BOX + TEXT, attributes=""),
    "line in a table": f'<TableRegion id="t">{BOX}<TextLine id="l">{BOX}{TEXT}</TextLine></TableRegion>',
    "unknown kind of region": f'<FormRegion id="f">{BOX}{region(TEXT)}</FormRegion>',
    "further reading": region("<TextEquiv><Unicode/><UnicodeAlternative>kept</UnicodeAlternative></TextEquiv>"),
    "confidence in percent": region(TEXT.replace("<TextEquiv>", '<TextEquiv conf="93">')),
    "comment and stray text": region(f"<!-- seen -->stray{TEXT}"),
    "two outlines": region(BOX + TEXT),
}


@pytest.mark.parametrize("name", AS_REALLY_WRITTEN)
def test_invalid_page_of_real_programs_becomes_valid_and_keeps_its_text(name):
    root = rewritten(page_xml((100, 100), AS_REALLY_WRITTEN[name], version="2013-07-15"))
    assert "kept" in [text.text for text in every(root, "Unicode")]
    assert "r" in root.xpath("//@id") or name == "line in a table"
    assert all((points(element) <= 100).all() for element in every(root, "TextLine"))


def test_what_the_schema_has_no_place_for_becomes_user_attributes():
    body = region('<Property key="hand" value="B"/><TextStyle bold="very"/>', 'type="MainZone" leading="wide"')
    root = rewritten(page_xml((100, 100), body, metadata=METADATA.replace("2020-01-01T00:00:00", "yesterday", 1)))
    kept = {"hand": "B", "type": "MainZone", "leading": "wide", "TextStyle/@bold": "very"}
    assert user_values(every(root, "TextRegion")[0]) == kept
    assert user_values(root.find("{*}Metadata")) == {"Created": "yesterday"}


def test_references_follow_an_id_that_had_to_change():
    listed = (
        '<ReadingOrder><OrderedGroup id="g"><RegionRefIndexed index="0" regionRef="7"/></OrderedGroup></ReadingOrder>'
    )
    root = rewritten(page_xml((100, 100), listed + region().replace('"r"', '"7"')))
    assert order(root) == [every(root, "TextRegion")[0].get("id")] == ["id_7"]
