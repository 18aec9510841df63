<?xml version='1.0' encoding='UTF-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15 http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15/pagecontent.xsd">
  <Metadata>
    <Creator>other</Creator>
    <Created>2020-01-01T00:00:00</Created>
    <LastChange>2020-01-01T00:00:00</LastChange>
  </Metadata>
  <Page imageFilename="a.png" imageWidth="400" imageHeight="240">
    <ReadingOrder>
      <OrderedGroup id="all" caption="mine">
        <RegionRefIndexed index="0" regionRef="r"/>
      </OrderedGroup>
    </ReadingOrder>
    <UserDefined>
      <UserAttribute name="reviewStatus" type="xsd:string" value="checked"/>
    </UserDefined>
    <SeparatorRegion id="rule" colour="red">
      <Coords points="1,1 9,1 9,3 1,3"/>
    </SeparatorRegion>
    <TextRegion id="r">
      <Coords points="9,9 390,9 390,230 9,230"/>
      <TextLine id="a" custom="readingOrder {index:0;}">
        <Coords points="50,35 190,35 190,65 50,65"/>
        <Baseline points="50,60 190,60"/>
        <Word id="in">
          <Coords points="50,35 110,35 110,65 50,65"/>
          <TextEquiv>
            <Unicode>in</Unicode>
          </TextEquiv>
        </Word>
        <Word id="principio">
          <Coords points="120,35 180,35 180,65 120,65"/>
          <TextEquiv>
            <Unicode>principio</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>in principio</Unicode>
        </TextEquiv>
      </TextLine>
      <TextLine id="b" custom="readingOrder {index:1;} sic {offset:5; length:6;}">
        <Coords points="200,35 340,35 340,65 200,65"/>
        <Baseline points="200,60 340,60"/>
        <Word id="erat">
          <Coords points="200,35 260,35 260,65 200,65"/>
          <TextEquiv>
            <Unicode>erat</Unicode>
          </TextEquiv>
        </Word>
        <Word id="verbum">
          <Coords points="270,35 330,35 330,65 270,65"/>
          <TextEquiv>
            <Unicode>verbum</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>erat verbum</Unicode>
        </TextEquiv>
      </TextLine>
      <!-- a remark -->
      <TextLine id="c" custom="readingOrder {index:2;}" comments="faded">
        <Coords points="50,75 120,75 120,105 50,105"/>
        <Baseline points="50,100 120,100"/>
        <Word id="et">
          <Coords points="50,75 110,75 110,105 50,105"/>
          <TextEquiv>
            <Unicode>et</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>et</Unicode>
        </TextEquiv>
      </TextLine>
      <TextEquiv>
        <Unicode>in principio
erat verbum
et</Unicode>
      </TextEquiv>
      <TextStyle bold="true"/>
    </TextRegion>
  </Page>
</PcGts>
