"""The changes that a browser may ask for, and the checking of what it sends."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...defaults import DIRECTIONS
from ...formats.labels import LINE_TYPE_OF_LABEL
from ...formats.pagexml.elements import MAX_COORDINATE
from ...formats.pagexml.status import STATUSES
from ...records import Points, Table
from . import line_edits, structure_edits, table_edits
from .draft import Draft, EditError
from .grids import AXES

CHANGES: dict[str, Callable[..., None]] = {
    "draw": line_edits.draw,
    "add": line_edits.add,
    "reshape": line_edits.reshape,
    "delete": line_edits.delete,
    "join": line_edits.join,
    "split": line_edits.split,
    "line-type": structure_edits.set_line_type,
    "region-type": structure_edits.set_region_type,
    "move": structure_edits.move,
    "put-after": structure_edits.put_after,
    "shift-line": structure_edits.shift_line,
    "shift-region": structure_edits.shift_region,
    "delete-region": structure_edits.delete_region,
    "mark": structure_edits.mark,
    "segment": structure_edits.segment_again,
    "add-border": table_edits.add_border,
    "move-border": table_edits.move_border,
    "remove-border": table_edits.remove_border,
}
MAX_POINTS = 10_000  # of a stroke
MAX_ROWS = 100_000  # or columns


def apply(draft: Draft, action: object, values: Mapping[str, Any]) -> None:
    """Make the change of that name. The values are named as its function's arguments."""
    change = CHANGES[_one_of(action, list(CHANGES))]
    try:
        inspect.signature(change).bind(draft, **values)
    except TypeError as error:
        raise EditError(f"The request for {action} is malformed: {error}.") from error
    readers = _readers(draft)
    change(draft, **{name: readers[name](value) for name, value in values.items()})


def _readers(draft: Draft) -> dict[str, Callable[[Any], Any]]:
    """What turns the JSON for an argument of each name into its value."""
    return {
        "line": draft.line,
        "lines": lambda ids: [*dict.fromkeys(map(draft.line, _some(ids)))],
        "region": draft.region,
        "regions": lambda ids: [*dict.fromkeys(map(draft.region, _some(ids)))],
        "table": lambda table_id: _table(draft, table_id),
        "points": _points,
        "point": lambda point: _points([point])[0],
        "kind": lambda kind: _one_of(kind, [None, *LINE_TYPE_OF_LABEL.values()]),
        "region_type": lambda kind: _one_of(kind, draft.document.region_types),
        "status": lambda status: _one_of(status, [None, *STATUSES]),
        "direction": lambda direction: _one_of(direction, DIRECTIONS),
        "turn": lambda turn: _one_of(turn, [0, 90, 180, -90]),
        "step": lambda step: _one_of(step, [-1, 1]),
        "axis": lambda axis: _one_of(axis, AXES),
        "index": lambda index: _one_of(index, range(MAX_ROWS)),
    }


def _one_of(value: object, choices: Sequence[Any]) -> Any:
    if value not in choices:
        raise EditError(f"{value!r} is not among the choices.")
    return choices[choices.index(value)]


def _some(ids: object) -> list[str]:
    if not (isinstance(ids, list) and ids):
        raise EditError("Choose a line first: click it.")
    return ids


def _table(draft: Draft, table_id: object) -> Table:
    ids = [table.id for table in draft.page.tables]
    return draft.page.tables[ids.index(_one_of(table_id, ids))]


def _points(value: object) -> Points:
    try:
        points = np.array(value, float)
    except (TypeError, ValueError, OverflowError):
        points = np.empty(0)
    if points.shape[1:] != (2,) or len(points) > MAX_POINTS or not (np.abs(points) < MAX_COORDINATE).all():
        raise EditError("The points are malformed.")
    return points
