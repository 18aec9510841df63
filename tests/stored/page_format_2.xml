<?xml version='1.0' encoding='UTF-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15 http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15/pagecontent.xsd">
  <Metadata>
    <Creator>ocrd_manulines</Creator>
    <Created>2026-12-24T22:52:29+00:00</Created>
    <LastChange>2026-12-24T22:52:29+00:00</LastChange>
  </Metadata>
  <Page imageFilename="page.png" imageWidth="620" imageHeight="760" readingDirection="left-to-right" textLineOrder="top-to-bottom">
    <ReadingOrder>
      <OrderedGroup id="order_0001">
        <RegionRefIndexed regionRef="region_0001" index="0"/>
        <RegionRefIndexed regionRef="region_0002" index="1"/>
        <RegionRefIndexed regionRef="region_0003" index="2"/>
        <RegionRefIndexed regionRef="region_0004" index="3"/>
      </OrderedGroup>
    </ReadingOrder>
    <UserDefined>
      <UserAttribute name="linePitch" type="xsd:float" value="33.67"/>
      <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.73"/>
      <UserAttribute name="segmentationConfidence" type="xsd:float" value="0.956"/>
    </UserDefined>
    <TextRegion id="region_0001" type="drop-capital" orientation="-0.07" readingDirection="left-to-right" textLineOrder="top-to-bottom">
      <Coords points="166,374 175,365 175,284 76,248 76,365"/>
      <TextLine id="region_0001_line_0001" custom="structure {type:DropCapitalLine;}">
        <Coords points="175,360 175,284 76,248 76,360 76,364 76,365 166,374 175,365 175,364"/>
        <Baseline points="76,362 175,362" conf="0.768"/>
      </TextLine>
    </TextRegion>
    <TextRegion id="region_0002" type="paragraph" orientation="-0.07" readingDirection="left-to-right" textLineOrder="top-to-bottom">
      <Coords points="374,264 166,267 165,365 86,368 80,378 64,378 64,409 273,413 279,419 443,419 444,277 380,274"/>
      <UserDefined>
        <UserAttribute name="linePitch" type="xsd:float" value="33.67"/>
        <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.73"/>
      </UserDefined>
      <TextLine id="region_0002_line_0001">
        <Coords points="171,304 202,302 228,303 243,310 256,311 269,307 271,304 379,302 382,306 395,311 400,311 410,306 415,307 418,302 436,302 436,283 371,281 369,271 335,271 333,272 330,281 315,281 312,273 251,273 248,278 220,277 218,281 207,281 205,275 171,275"/>
        <Baseline points="175,297 296,298 432,297" conf="0.976"/>
      </TextLine>
      <TextLine id="region_0002_line_0002">
        <Coords points="173,342 195,346 205,340 210,340 213,337 223,336 273,337 391,335 394,342 401,342 406,344 419,344 424,342 431,342 431,310 406,310 404,316 386,314 356,314 326,317 323,308 301,305 293,309 286,308 283,317 276,317 273,314 245,314 243,310 233,306 213,307 208,309 195,311 173,310"/>
        <Baseline points="176,331 427,330" conf="0.977"/>
      </TextLine>
      <TextLine id="region_0002_line_0003">
        <Coords points="175,370 438,370 438,348 402,348 400,344 369,345 366,349 356,349 354,347 338,346 336,342 328,340 308,343 305,341 300,348 267,351 239,348 234,341 210,340 187,346 185,352 175,352"/>
        <Baseline points="179,366 260,364 301,366 396,365 434,366" conf="0.978"/>
      </TextLine>
      <TextLine id="region_0002_line_0004">
        <Coords points="71,404 177,405 180,404 259,406 281,404 286,413 321,413 327,404 365,406 370,412 436,414 436,385 390,384 387,378 319,378 313,384 300,384 292,381 259,381 256,384 237,383 234,380 218,380 213,375 183,375 177,379 174,375 92,376 90,384 71,383"/>
        <Baseline points="75,398 432,400" conf="0.982"/>
      </TextLine>
    </TextRegion>
    <TextRegion id="region_0003" type="page-number" orientation="-0.39" readingDirection="left-to-right" textLineOrder="top-to-bottom">
      <Coords points="459,37 458,13 432,13 418,17 417,37"/>
      <UserDefined>
        <UserAttribute name="linePitch" type="xsd:float" value="20.03"/>
        <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.10"/>
      </UserDefined>
      <TextLine id="region_0003_line_0001">
        <Coords points="421,33 456,34 456,20 455,17 436,17 433,19 422,20"/>
        <Baseline points="424,30 454,30" conf="0.845"/>
      </TextLine>
    </TextRegion>
    <TextRegion id="region_0004" type="marginalia" orientation="90.18" readingDirection="left-to-right" textLineOrder="top-to-bottom">
      <Coords points="486,246 480,252 479,461 476,464 479,503 569,504 571,246 531,243 528,246"/>
      <UserDefined>
        <UserAttribute name="linePitch" type="xsd:float" value="20.12"/>
        <UserAttribute name="linePitchConfidence" type="xsd:float" value="0.94"/>
      </UserDefined>
      <TextLine id="region_0004_line_0001">
        <Coords points="509,500 508,492 509,485 507,481 507,478 504,475 503,469 503,429 504,428 503,406 504,341 506,339 506,333 509,320 507,316 508,308 504,301 504,297 506,295 508,287 508,281 505,276 506,273 503,270 504,249 489,250 486,251 486,267 484,270 484,297 490,300 491,331 485,334 485,353 490,355 489,357 484,360 484,379 487,382 487,390 490,391 490,401 486,404 486,423 491,425 490,442 485,443 484,445 483,483 484,500"/>
        <Baseline points="500,498 500,376 501,300 499,252" conf="0.966"/>
      </TextLine>
      <TextLine id="region_0004_line_0002">
        <Coords points="524,485 526,483 525,480 529,473 529,458 528,441 524,439 524,376 527,373 526,372 528,367 527,360 526,357 527,354 524,352 524,301 526,300 526,295 528,291 528,285 526,280 527,277 524,276 523,250 510,250 510,265 507,266 507,280 509,283 509,287 507,289 507,292 505,297 505,303 508,309 507,315 509,319 508,327 507,330 507,340 509,343 508,361 509,366 506,369 506,370 504,376 504,381 507,385 504,392 505,410 507,416 506,417 507,435 509,437 510,485"/>
        <Baseline points="521,482 520,361 520,252" conf="0.967"/>
      </TextLine>
      <TextLine id="region_0004_line_0003">
        <Coords points="544,459 544,450 544,420 547,419 547,414 549,410 549,401 547,396 544,395 544,252 532,252 532,261 530,263 530,280 531,283 528,285 529,289 528,292 528,304 531,306 532,341 529,344 529,352 526,355 527,374 530,376 530,377 527,379 526,380 526,394 528,400 531,403 531,411 527,416 527,420 527,435 531,437 531,459"/>
        <Baseline points="541,457 541,254" conf="0.959"/>
      </TextLine>
    </TextRegion>
    <ImageRegion id="manulines_figure_0001" custom="structure {type:GraphicZone;}">
      <Coords points="76,239 85,248 157,266 184,284 193,257 420,266 438,248 438,94 429,85 329,85 320,94 121,94 94,85 85,94 85,230"/>
    </ImageRegion>
  </Page>
</PcGts>
