// One page, to change: the viewer and all that edits. Each import adds its actions or its mouse handling.

import "./viewer.js";
import "./tools.js";
import "./handles.js";
import "./borders.js";
import "./line-actions.js";
import "./page-actions.js";
import { keepSharp } from "./detail.js";
import { showToolbar } from "./toolbar.js";

showToolbar();
keepSharp();
