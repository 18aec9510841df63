// The lines and regions in the drawing, and which of them lies at a point.

import { view } from "./camera.js";
import { all, on } from "./dom.js";
import { area, boxOf, contains, distance, distanceToPath, isNearBox, least, pointsOf } from "./geometry.js";
import { isShown } from "./layers.js";

const BASELINE_REACH = 12; // screen pixels, for a line without a polygon
const SIMILAR_AREA = 2; // times the smallest; a gloss is far smaller than the line whose polygon covers it

// An item has a `kind`, a `caption`, an `outline` and a `baseline`, either of which may be empty.
export const shapes = { lines: [], regions: [], candidates: [] };
// Each is asked for an item at a point, before the lines are.
export const finders = [];

export function item(kind, outline, baseline, facts) {
  return { kind, outline, baseline, box: boxOf([...outline, ...baseline]), area: area(outline), ...facts };
}

function read() {
  const baselines = all("[data-layer=baselines] polyline").map(pointsOf);
  shapes.lines = all("[data-layer=polygons] polygon").map((element, at) =>
    item("line", pointsOf(element), baselines[at], {
      ...element.dataset,
      isDoubtful: element.matches(".likely, .unsure"),
    }),
  );
  shapes.regions = all("[data-layer=regions] polygon").map((element) =>
    item("region", pointsOf(element), [], { ...element.dataset, region: element.dataset.id, element }),
  );
}

export function lineAt(point, lines = shapes.lines) {
  const reach = BASELINE_REACH / view.scale;
  const gap = (line) => distanceToPath(line.baseline, point);
  const size = (line) => line.area || reach * distance(line.baseline[0], line.baseline.at(-1));
  const near = lines.filter((line) => isNearBox(point, line.box, reach));
  const hit = near.filter((line) => contains(line.outline, point) || gap(line) < (line.area ? reach / 4 : reach));
  const smallest = Math.min(...hit.map(size));
  return least(
    hit.filter((line) => size(line) <= SIMILAR_AREA * smallest),
    gap,
  );
}

export function regionAt(point) {
  const hit = shapes.regions.filter((region) => isNearBox(point, region.box, 0) && contains(region.outline, point));
  return least(
    hit.filter((region) => !region.element.closest(".off")),
    (region) => region.area,
  );
}

export function itemAt(point) {
  const lines = isShown("candidates") ? [...shapes.lines, ...shapes.candidates] : shapes.lines;
  return finders.map((finder) => finder(point)).find(Boolean) ?? lineAt(point, lines) ?? regionAt(point) ?? null;
}

on("redrawn", read);
read();
