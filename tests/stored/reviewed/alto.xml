<?xml version='1.0' encoding='UTF-8'?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-2.xsd">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
    <sourceImageInformation>
      <fileName>a.png</fileName>
    </sourceImageInformation>
    <Processing ID="processing_0001">
      <processingStepSettings>reviewStatus: needs-work</processingStepSettings>
      <processingSoftware>
        <softwareName>ocrd_manulines</softwareName>
        <softwareVersion>0.3.0</softwareVersion>
      </processingSoftware>
    </Processing>
  </Description>
  <Styles>
    <TextStyle ID="s" FONTSIZE="9"/>
  </Styles>
  <Tags>
    <OtherTag ID="hand" LABEL="Hand B"/>
  </Tags>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="400" HEIGHT="240" PC="0.5">
      <PrintSpace>
        <GraphicalElement ID="rule" HPOS="1" VPOS="1" WIDTH="8" HEIGHT="2"/>
        <TextBlock ID="r" HPOS="9" VPOS="9" WIDTH="381" HEIGHT="221">
          <TextLine ID="a" HPOS="50" WIDTH="140" BASELINE="50 60 190 60" VPOS="35" HEIGHT="30" TAGREFS="hand">
            <String CONTENT="in" HPOS="50" WIDTH="60" VPOS="35" HEIGHT="30" STYLEREFS="s" WC="0.5"/>
            <SP/>
            <String CONTENT="principio" HPOS="120" WIDTH="60" VPOS="35" HEIGHT="30" STYLEREFS="s" WC="0.5"/>
          </TextLine>
          <TextLine ID="b" HPOS="200" WIDTH="140" BASELINE="200 60 340 60" VPOS="35" HEIGHT="30" TAGREFS="hand">
            <String CONTENT="erat" HPOS="200" WIDTH="60" VPOS="35" HEIGHT="30" STYLEREFS="s" WC="0.5"/>
            <SP/>
            <String CONTENT="verbum" HPOS="270" WIDTH="60" VPOS="35" HEIGHT="30" STYLEREFS="s" WC="0.5"/>
          </TextLine>
          <TextLine ID="c" HPOS="50" WIDTH="70" BASELINE="50 100 120 100" VPOS="75" HEIGHT="30" TAGREFS="hand">
            <String CONTENT="et" HPOS="50" WIDTH="60" VPOS="75" HEIGHT="30" STYLEREFS="s" WC="0.5"/>
            <HYP CONTENT="-"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
