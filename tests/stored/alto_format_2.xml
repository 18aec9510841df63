<?xml version='1.0' encoding='UTF-8'?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-3.xsd">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
    <sourceImageInformation>
      <fileName>book-a61f3245_0001.jpg</fileName>
      <fileIdentifier fileIdentifierLocation="IIIF canvas">https://library.example/canvas/1</fileIdentifier>
    </sourceImageInformation>
    <Processing ID="processing_0001">
      <processingStepSettings>linePitch: 29.78; linePitchConfidence: 0.65; segmentationConfidence: 0.978</processingStepSettings>
      <processingSoftware>
        <softwareName>ocrd_manulines</softwareName>
        <softwareVersion>0.3.0</softwareVersion>
      </processingSoftware>
    </Processing>
    <Processing ID="processing_0002">
      <processingStepDescription>manulines segment</processingStepDescription>
      <processingStepSettings>{"copy-images": "false", "direction": "left-to-right", "line-pitch": "0", "method": "auto", "overwrite-lines": "false", "overwrite-regions": "false", "split-columns": "true", "tables": "false", "upright": "false", "weights_sha256": "e61f18d85d7f6122fe41fc698253e379b1ca40b7cb96769d410680cc06937916"}</processingStepSettings>
      <processingSoftware>
        <softwareName>ocrd_manulines</softwareName>
        <softwareVersion>0.3.0</softwareVersion>
      </processingSoftware>
    </Processing>
  </Description>
  <Tags>
    <OtherTag ID="tag_0001" LABEL="MainZone" DESCRIPTION="block type MainZone"/>
    <OtherTag ID="tag_0002" LABEL="DefaultLine" DESCRIPTION="line type DefaultLine"/>
  </Tags>
  <Layout>
    <Page WIDTH="300" HEIGHT="200" ID="page_0001" PHYSICAL_IMG_NR="1" PC="0.978" PRINTED_IMG_NR="Bl. 1r (Rücken)">
      <PrintSpace HPOS="0" VPOS="0" WIDTH="300" HEIGHT="200">
        <TextBlock ID="region_0001" TAGREFS="tag_0001" BASEDIRECTION="ltr" HPOS="28" VPOS="16" WIDTH="243" HEIGHT="105" ROTATION="-0.03">
          <Shape>
            <Polygon POINTS="43 114 48 121 268 119 271 85 266 83 266 26 253 23 250 18 95 21 92 16 30 18 28 23 28 111"/>
          </Shape>
          <TextLine ID="region_0001_line_0001" TAGREFS="tag_0002" HPOS="33" VPOS="21" WIDTH="227" HEIGHT="34" BASELINE="36 43 257 44">
            <Shape>
              <Polygon POINTS="33 47 124 47 126 53 142 54 150 51 152 47 213 47 215 52 224 55 236 54 242 55 252 52 256 53 258 47 260 47 260 30 248 29 246 23 220 23 217 29 213 30 193 30 191 26 167 26 163 30 140 30 138 25 114 25 110 30 89 29 87 21 61 21 59 23 37 23 35 29 33 29"/>
            </Shape>
            <String CONTENT="" HPOS="33" VPOS="21" WIDTH="227" HEIGHT="34" WC="0.977"/>
          </TextLine>
          <TextLine ID="region_0001_line_0002" TAGREFS="tag_0002" HPOS="30" VPOS="51" WIDTH="230" HEIGHT="34" BASELINE="34 74 257 73">
            <Shape>
              <Polygon POINTS="31 78 58 78 60 83 62 82 68 85 79 85 83 83 87 83 89 77 93 77 95 82 99 84 112 84 120 80 131 84 139 84 143 82 150 83 152 78 160 78 162 83 183 82 187 83 191 78 202 77 235 78 260 77 260 55 239 56 237 60 216 60 210 52 204 51 177 52 154 51 152 52 150 60 137 60 133 53 122 51 104 52 102 59 95 56 70 55 68 59 56 59 53 52 51 51 30 52"/>
            </Shape>
            <String CONTENT="" HPOS="30" VPOS="51" WIDTH="230" HEIGHT="34" WC="0.979"/>
          </TextLine>
          <TextLine ID="region_0001_line_0003" TAGREFS="tag_0002" HPOS="32" VPOS="79" WIDTH="232" HEIGHT="37" BASELINE="36 103 261 103">
            <Shape>
              <Polygon POINTS="32 106 50 107 53 115 80 115 82 109 86 107 89 114 118 114 120 109 122 109 125 116 152 116 154 114 156 106 163 108 213 106 215 108 217 115 264 115 264 90 262 90 260 86 251 86 249 83 244 83 237 79 231 79 222 84 206 81 168 82 165 81 161 84 158 89 138 89 136 86 125 80 120 80 107 85 95 82 93 89 44 88 39 90 32 90"/>
            </Shape>
            <String CONTENT="" HPOS="32" VPOS="79" WIDTH="232" HEIGHT="37" WC="0.979"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
