<?xml version='1.0' encoding='UTF-8'?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-3.xsd">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
    <sourceImageInformation>
      <fileName>register.png</fileName>
    </sourceImageInformation>
    <Processing ID="processing_0001">
      <processingStepSettings>linePitch: 20.00; linePitchConfidence: 1.00</processingStepSettings>
      <processingSoftware>
        <softwareName>ocrd_manulines</softwareName>
        <softwareVersion>0.3.0</softwareVersion>
      </processingSoftware>
    </Processing>
  </Description>
  <Tags>
    <OtherTag ID="tag_0001" LABEL="TableZone" DESCRIPTION="block type TableZone"/>
    <OtherTag ID="tag_0002" LABEL="DefaultLine" DESCRIPTION="line type DefaultLine"/>
    <StructureTag ID="table_tag_0001" TYPE="table" LABEL="manulines_table_0001" DESCRIPTION="rows: 3; columns: 3; points: 50,50 290,50 290,168 50,168"/>
    <StructureTag ID="table_tag_0002" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 0; columnIndex: 0; rowSpan: 2; colSpan: 1; header: true" URI="#r1"/>
    <StructureTag ID="table_tag_0003" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 0; columnIndex: 1; rowSpan: 1; colSpan: 2; header: true" URI="#r2"/>
    <StructureTag ID="table_tag_0004" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 1; columnIndex: 1; rowSpan: 1; colSpan: 1; header: true" URI="#r3"/>
    <StructureTag ID="table_tag_0005" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 1; columnIndex: 2; rowSpan: 1; colSpan: 1; header: true" URI="#r4"/>
    <StructureTag ID="table_tag_0006" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 2; columnIndex: 0; rowSpan: 1; colSpan: 1" URI="#r5"/>
    <StructureTag ID="table_tag_0007" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 2; columnIndex: 1; rowSpan: 1; colSpan: 1" URI="#r6"/>
    <StructureTag ID="table_tag_0008" TYPE="table-cell" LABEL="manulines_table_0001" DESCRIPTION="rowIndex: 2; columnIndex: 2; rowSpan: 1; colSpan: 1" URI="#r7"/>
  </Tags>
  <Layout>
    <Page WIDTH="340" HEIGHT="218" ID="page_0001" PHYSICAL_IMG_NR="1">
      <PrintSpace HPOS="0" VPOS="0" WIDTH="340" HEIGHT="218">
        <TextBlock ID="r1" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="50" VPOS="50" WIDTH="80" HEIGHT="80" IDNEXT="r2">
          <Shape>
            <Polygon POINTS="50 50 130 50 130 130 50 130"/>
          </Shape>
          <TextLine ID="r1_line_0001" TAGREFS="tag_0002" HPOS="57" VPOS="57" WIDTH="51" HEIGHT="18" BASELINE="59 71 106 71">
            <Shape>
              <Polygon POINTS="57 57 108 57 108 75 57 75"/>
            </Shape>
            <String CONTENT="Passau" HPOS="57" VPOS="57" WIDTH="51" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r2" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="130" VPOS="50" WIDTH="160" HEIGHT="28" IDNEXT="r3">
          <Shape>
            <Polygon POINTS="130 50 290 50 290 78 130 78"/>
          </Shape>
          <TextLine ID="r2_line_0001" TAGREFS="tag_0002" HPOS="141" VPOS="57" WIDTH="89" HEIGHT="18" BASELINE="143 71 228 71">
            <Shape>
              <Polygon POINTS="141 57 230 57 230 75 141 75"/>
            </Shape>
            <String CONTENT="Weber March" HPOS="141" VPOS="57" WIDTH="89" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r3" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="130" VPOS="78" WIDTH="80" HEIGHT="52" IDNEXT="r4">
          <Shape>
            <Polygon POINTS="130 78 210 78 210 130 130 130"/>
          </Shape>
          <TextLine ID="r3_line_0001" TAGREFS="tag_0002" HPOS="145" VPOS="85" WIDTH="43" HEIGHT="18" BASELINE="147 99 186 99">
            <Shape>
              <Polygon POINTS="145 85 188 85 188 103 145 103"/>
            </Shape>
            <String CONTENT="Huber" HPOS="145" VPOS="85" WIDTH="43" HEIGHT="18"/>
          </TextLine>
          <TextLine ID="r3_line_0002" TAGREFS="tag_0002" HPOS="147" VPOS="105" WIDTH="43" HEIGHT="18" BASELINE="149 119 188 119">
            <Shape>
              <Polygon POINTS="147 105 190 105 190 123 147 123"/>
            </Shape>
            <String CONTENT="farmer" HPOS="147" VPOS="105" WIDTH="43" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r4" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="210" VPOS="78" WIDTH="80" HEIGHT="52" IDNEXT="r5">
          <Shape>
            <Polygon POINTS="210 78 290 78 290 130 210 130"/>
          </Shape>
          <TextLine ID="r4_line_0001" TAGREFS="tag_0002" HPOS="225" VPOS="86" WIDTH="39" HEIGHT="18" BASELINE="227 100 262 100">
            <Shape>
              <Polygon POINTS="225 86 264 86 264 104 225 104"/>
            </Shape>
            <String CONTENT="Smith" HPOS="225" VPOS="86" WIDTH="39" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r5" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="50" VPOS="130" WIDTH="80" HEIGHT="38" IDNEXT="r6">
          <Shape>
            <Polygon POINTS="50 130 130 130 130 168 50 168"/>
          </Shape>
          <TextLine ID="r5_line_0001" TAGREFS="tag_0002" HPOS="56" VPOS="137" WIDTH="47" HEIGHT="18" BASELINE="58 151 101 151">
            <Shape>
              <Polygon POINTS="56 137 103 137 103 155 56 155"/>
            </Shape>
            <String CONTENT="widow" HPOS="56" VPOS="137" WIDTH="47" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r6" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="130" VPOS="130" WIDTH="80" HEIGHT="38" IDNEXT="r7">
          <Shape>
            <Polygon POINTS="130 130 210 130 210 168 130 168"/>
          </Shape>
          <TextLine ID="r6_line_0001" TAGREFS="tag_0002" HPOS="136" VPOS="137" WIDTH="43" HEIGHT="18" BASELINE="138 151 177 151">
            <Shape>
              <Polygon POINTS="136 137 179 137 179 155 136 155"/>
            </Shape>
            <String CONTENT="Huber" HPOS="136" VPOS="137" WIDTH="43" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
        <TextBlock ID="r7" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="210" VPOS="130" WIDTH="80" HEIGHT="38">
          <Shape>
            <Polygon POINTS="210 130 290 130 290 168 210 168"/>
          </Shape>
          <TextLine ID="r7_line_0001" TAGREFS="tag_0002" HPOS="216" VPOS="139" WIDTH="39" HEIGHT="18" BASELINE="218 153 253 153">
            <Shape>
              <Polygon POINTS="216 139 255 139 255 157 216 157"/>
            </Shape>
            <String CONTENT="Smith" HPOS="216" VPOS="139" WIDTH="39" HEIGHT="18"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
