<?xml version='1.0' encoding='UTF-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15 http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15/pagecontent.xsd">
  <Metadata>
    <Creator>ocrd_manulines</Creator>
    <Created>2026-12-24T23:34:06+00:00</Created>
    <LastChange>2026-12-24T23:34:06+00:00</LastChange>
    <MetadataItem type="processingStep" name="layout/segmentation" value="manulines segment">
      <Labels externalModel="ocrd-tool" externalId="parameters">
        <Label value="false" type="copy-images"/>
        <Label value="left-to-right" type="direction"/>
        <Label value="0" type="line-pitch"/>
        <Label value="auto" type="method"/>
        <Label value="false" type="overwrite-lines"/>
        <Label value="false" type="overwrite-regions"/>
        <Label value="true" type="split-columns"/>
        <Label value="false" type="tables"/>
        <Label value="false" type="upright"/>
      </Labels>
      <Labels externalModel="ocrd-tool" externalId="version">
        <Label value="0.3.0" type="manulines segment"/>
      </Labels>
      <Labels externalModel="ocrd-tool" externalId="weights">
        <Label value="e61f18d85d7f6122fe41fc698253e379b1ca40b7cb96769d410680cc06937916" type="sha256"/>
      </Labels>
    </MetadataItem>
  </Metadata>
  <Page imageFilename="book-a61f3245_0001.jpg" imageWidth="300" imageHeight="200" readingDirection="left-to-right" textLineOrder="top-to-bottom">
    <ReadingOrder>
      <OrderedGroup id="order_0001">
        <RegionRefIndexed regionRef="region_0001" index="0"/>
      </OrderedGroup>
    </ReadingOrder>
    <UserDefined>
      <UserAttribute name="linePitch" type="xsd:float" value="29.78"/>
      <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.65"/>
      <UserAttribute name="segmentationConfidence" type="xsd:float" value="0.978"/>
      <UserAttribute name="canvasId" type="xsd:string" value="https://library.example/canvas/1"/>
      <UserAttribute name="canvasLabel" type="xsd:string" value="Bl. 1r (Rücken)"/>
    </UserDefined>
    <TextRegion id="region_0001" type="paragraph" orientation="-0.03" readingDirection="left-to-right" textLineOrder="top-to-bottom">
      <Coords points="43,114 48,121 268,119 271,85 266,83 266,26 253,23 250,18 95,21 92,16 30,18 28,23 28,111"/>
      <UserDefined>
        <UserAttribute name="linePitch" type="xsd:float" value="29.78"/>
        <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.65"/>
      </UserDefined>
      <TextLine id="region_0001_line_0001">
        <Coords points="33,47 124,47 126,53 142,54 150,51 152,47 213,47 215,52 224,55 236,54 242,55 252,52 256,53 258,47 260,47 260,30 248,29 246,23 220,23 217,29 213,30 193,30 191,26 167,26 163,30 140,30 138,25 114,25 110,30 89,29 87,21 61,21 59,23 37,23 35,29 33,29"/>
        <Baseline points="36,43 257,44" conf="0.977"/>
      </TextLine>
      <TextLine id="region_0001_line_0002">
        <Coords points="31,78 58,78 60,83 62,82 68,85 79,85 83,83 87,83 89,77 93,77 95,82 99,84 112,84 120,80 131,84 139,84 143,82 150,83 152,78 160,78 162,83 183,82 187,83 191,78 202,77 235,78 260,77 260,55 239,56 237,60 216,60 210,52 204,51 177,52 154,51 152,52 150,60 137,60 133,53 122,51 104,52 102,59 95,56 70,55 68,59 56,59 53,52 51,51 30,52"/>
        <Baseline points="34,74 257,73" conf="0.979"/>
      </TextLine>
      <TextLine id="region_0001_line_0003">
        <Coords points="32,106 50,107 53,115 80,115 82,109 86,107 89,114 118,114 120,109 122,109 125,116 152,116 154,114 156,106 163,108 213,106 215,108 217,115 264,115 264,90 262,90 260,86 251,86 249,83 244,83 237,79 231,79 222,84 206,81 168,82 165,81 161,84 158,89 138,89 136,86 125,80 120,80 107,85 95,82 93,89 44,88 39,90 32,90"/>
        <Baseline points="36,103 261,103" conf="0.979"/>
      </TextLine>
    </TextRegion>
  </Page>
</PcGts>
