// The tool in hand: the pen, or a question that the next click answers.

import { canvas } from "./camera.js";
import { announce, byId, svg } from "./dom.js";
import { formatPoints } from "./geometry.js";
import { clickers, draggers } from "./gestures.js";
import { edit } from "./saving.js";
import { hint } from "./selection.js";

export const tool = { name: "", onClick: null };

// Taking the tool that is in hand puts it down.
export function takeTool(name = "", prompt = "", onClick = null) {
  const isNew = name !== tool.name;
  Object.assign(tool, isNew ? { name, onClick } : { name: "", onClick: null });
  canvas.dataset.tool = tool.name;
  hint(tool.name && `${prompt} Esc ends this.`, true);
  announce("tool");
}

// A drag that shows paths while it lasts, and until its change is saved.
export function sketch(pathsFor, save) {
  const preview = svg("g", { class: "sketch" });
  byId("marks").append(preview);
  return {
    move: (point) => {
      preview.replaceChildren(...pathsFor(point).map((path) => svg("polyline", { points: formatPoints(path) })));
    },
    end: () => save().finally(() => preview.remove()),
    cancel: () => preview.remove(),
  };
}

draggers.push((start, event) => {
  if (tool.name !== "draw" && !event.shiftKey) return null;
  const points = [start];
  const extend = (point) => {
    points.push(point);
    return [points];
  };
  return sketch(extend, () => edit("draw", { points }));
});

clickers.unshift((point) => {
  const { onClick } = tool;
  if (!onClick) return false;
  takeTool();
  onClick(point);
  return true;
});
