<?xml version='1.0' encoding='UTF-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15 http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15/pagecontent.xsd">
  <Metadata>
    <Creator>ocrd_manulines</Creator>
    <Created>2026-12-24T23:24:27+00:00</Created>
    <LastChange>2026-12-24T23:24:27+00:00</LastChange>
  </Metadata>
  <Page imageFilename="register.png" imageWidth="340" imageHeight="218">
    <ReadingOrder>
      <OrderedGroup id="order_0001">
        <RegionRefIndexed regionRef="manulines_table_0001" index="0"/>
        <RegionRefIndexed regionRef="r1" index="1"/>
        <RegionRefIndexed regionRef="r2" index="2"/>
        <RegionRefIndexed regionRef="r3" index="3"/>
        <RegionRefIndexed regionRef="r4" index="4"/>
        <RegionRefIndexed regionRef="r5" index="5"/>
        <RegionRefIndexed regionRef="r6" index="6"/>
        <RegionRefIndexed regionRef="r7" index="7"/>
      </OrderedGroup>
    </ReadingOrder>
    <UserDefined>
      <UserAttribute name="linePitch" type="xsd:float" value="20.00"/>
      <UserAttribute name="linePitchConfidence" type="xsd:float" value="1.00"/>
    </UserDefined>
    <TableRegion id="manulines_table_0001" rows="3" columns="3">
      <Coords points="50,50 290,50 290,168 50,168"/>
      <TextRegion id="r1" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="50,50 130,50 130,130 50,130"/>
        <Roles>
          <TableCellRole rowIndex="0" columnIndex="0" rowSpan="2" colSpan="1" header="true"/>
        </Roles>
        <TextLine id="r1_line_0001">
          <Coords points="57,57 108,57 108,75 57,75"/>
          <Baseline points="59,71 106,71"/>
          <TextEquiv>
            <Unicode>Passau</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r2" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="130,50 290,50 290,78 130,78"/>
        <Roles>
          <TableCellRole rowIndex="0" columnIndex="1" rowSpan="1" colSpan="2" header="true"/>
        </Roles>
        <TextLine id="r2_line_0001">
          <Coords points="141,57 230,57 230,75 141,75"/>
          <Baseline points="143,71 228,71"/>
          <TextEquiv>
            <Unicode>Weber March</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r3" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="130,78 210,78 210,130 130,130"/>
        <Roles>
          <TableCellRole rowIndex="1" columnIndex="1" rowSpan="1" colSpan="1" header="true"/>
        </Roles>
        <TextLine id="r3_line_0001">
          <Coords points="145,85 188,85 188,103 145,103"/>
          <Baseline points="147,99 186,99"/>
          <TextEquiv>
            <Unicode>Huber</Unicode>
          </TextEquiv>
        </TextLine>
        <TextLine id="r3_line_0002">
          <Coords points="147,105 190,105 190,123 147,123"/>
          <Baseline points="149,119 188,119"/>
          <TextEquiv>
            <Unicode>farmer</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r4" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="210,78 290,78 290,130 210,130"/>
        <Roles>
          <TableCellRole rowIndex="1" columnIndex="2" rowSpan="1" colSpan="1" header="true"/>
        </Roles>
        <TextLine id="r4_line_0001">
          <Coords points="225,86 264,86 264,104 225,104"/>
          <Baseline points="227,100 262,100"/>
          <TextEquiv>
            <Unicode>Smith</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r5" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="50,130 130,130 130,168 50,168"/>
        <Roles>
          <TableCellRole rowIndex="2" columnIndex="0" rowSpan="1" colSpan="1"/>
        </Roles>
        <TextLine id="r5_line_0001">
          <Coords points="56,137 103,137 103,155 56,155"/>
          <Baseline points="58,151 101,151"/>
          <TextEquiv>
            <Unicode>widow</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r6" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="130,130 210,130 210,168 130,168"/>
        <Roles>
          <TableCellRole rowIndex="2" columnIndex="1" rowSpan="1" colSpan="1"/>
        </Roles>
        <TextLine id="r6_line_0001">
          <Coords points="136,137 179,137 179,155 136,155"/>
          <Baseline points="138,151 177,151"/>
          <TextEquiv>
            <Unicode>Huber</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
      <TextRegion id="r7" type="paragraph" orientation="0" readingDirection="left-to-right" textLineOrder="top-to-bottom">
        <Coords points="210,130 290,130 290,168 210,168"/>
        <Roles>
          <TableCellRole rowIndex="2" columnIndex="2" rowSpan="1" colSpan="1"/>
        </Roles>
        <TextLine id="r7_line_0001">
          <Coords points="216,139 255,139 255,157 216,157"/>
          <Baseline points="218,153 253,153"/>
          <TextEquiv>
            <Unicode>Smith</Unicode>
          </TextEquiv>
        </TextLine>
      </TextRegion>
    </TableRegion>
  </Page>
</PcGts>
