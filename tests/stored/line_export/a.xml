<?xml version="1.0" encoding="UTF-8"?>
    <PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
    <Page imageFilename="a.png" imageWidth="400" imageHeight="240">
    <UserDefined><UserAttribute name="linePitch" value="40"/>
    <UserAttribute name="linePitchConfidence" value="0.9"/></UserDefined>
    <TextRegion id="r" type="paragraph"><Coords points="9,9 390,9 390,230 9,230"/>
    <TextLine id="l60">
        <Coords points="50,35 350,35 350,65 50,65"/>
        <Baseline points="50,60 350,60"/>
        <TextEquiv><Unicode></Unicode></TextEquiv></TextLine>
<TextLine id="l100">
        <Coords points="50,75 350,75 350,105 50,105"/>
        <Baseline points="50,100 350,100"/>
        <TextEquiv><Unicode></Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>
