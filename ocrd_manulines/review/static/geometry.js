// Points are [x, y], and outlines and baselines are lists of them.

export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
export const between = (one, other, share = 0.5) => one.map((value, axis) => value + (other[axis] - value) * share);
export const formatPoints = (points) => points.join(" ");

export function pointsOf(element) {
  const pairs = element.getAttribute("points").split(" ").filter(Boolean);
  return pairs.map((pair) => pair.split(",").map(Number));
}

export function boxOf(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export const isNearBox = ([x, y], box, reach) =>
  x >= box.left - reach && x <= box.right + reach && y >= box.top - reach && y <= box.bottom + reach;

export function area(outline) {
  const twice = outline.reduce((sum, [x, y], at) => sum + outline.at(at - 1)[0] * y - x * outline.at(at - 1)[1], 0);
  return Math.abs(twice) / 2;
}

export function contains(outline, [x, y]) {
  const crossed = outline.filter(([x1, y1], at) => {
    const [x0, y0] = outline.at(at - 1);
    return y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
  });
  return crossed.length % 2 === 1;
}

export function distanceToPath(path, point) {
  const toPiece = (end, at) => {
    const start = path[at];
    const along = (point[0] - start[0]) * (end[0] - start[0]) + (point[1] - start[1]) * (end[1] - start[1]);
    return distance(point, between(start, end, Math.min(Math.max(along / (distance(start, end) ** 2 || 1), 0), 1)));
  };
  return Math.min(...path.slice(1).map(toPiece));
}

export const least = (items, measure) => [...items].sort((one, other) => measure(one) - measure(other) || 0)[0];
