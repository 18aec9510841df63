// The borders of a table's rows and columns, which can be pointed at and dragged.

import { view } from "./camera.js";
import { all, on } from "./dom.js";
import { distanceToPath, isNearBox, least, pointsOf } from "./geometry.js";
import { draggers } from "./gestures.js";
import { isShown } from "./layers.js";
import { edit } from "./saving.js";
import { finders, item } from "./shapes.js";
import { sketch, tool } from "./tools.js";

const GRIP = 4; // screen pixels

let borders = [];

function read() {
  borders = all("#borders g").map((element) => {
    const { table, axis } = element.dataset;
    const [index, edges] = [Number(element.dataset.index), [...element.children].map(pointsOf)];
    const caption = `${table} · border ${index ? `after ${axis} ${index}` : `before ${axis} 1`}`;
    return { ...item("border", edges.flat(), [], { caption, edges, address: { table, axis, index } }), outline: [] };
  });
}

function borderAt(point) {
  const reach = GRIP / view.scale;
  const gap = ({ edges }) => Math.min(...edges.map((edge) => distanceToPath(edge, point)));
  const near = borders.filter((border) => isNearBox(point, border.box, reach) && gap(border) < reach);
  return isShown("regions") && !tool.name ? least(near, gap) : undefined;
}

function startDrag(start) {
  const border = borderAt(start);
  if (!border) return null;
  let end = start;
  const follow = (point) => {
    end = point;
    const [from, to] = border.edges[0];
    const normal = [from[1] - to[1], to[0] - from[0]];
    const share = ((end[0] - start[0]) * normal[0] + (end[1] - start[1]) * normal[1]) / Math.hypot(...normal) ** 2;
    return border.edges.map((edge) => edge.map(([x, y]) => [x + share * normal[0], y + share * normal[1]]));
  };
  return sketch(follow, () => edit("move-border", { ...border.address, points: [start, end] }));
}

finders.push(borderAt);
draggers.push(startDrag);
on("redrawn", read);
read();
