"""The refinement of Asi et al., section III.B: a graph cut labels each component main text or side note.

This is the only module that imports PyMaxflow, which is under the GPL.
"""

from __future__ import annotations

import cv2
import maxflow
import numpy as np
from scipy.spatial import KDTree

from ...imaging.image import PITCH
from ...records import Array
from .components import Components

SIGMOID_SLOPE = 6 / PITCH  # a / min(h, w) of equation 3, here relative to the pitch
NEIGHBOUR_COUNT = 8
EDGE_WEIGHT = 0.1  # of one neighbour; at the paper's 1, a note that touches the main text goes over to it


def position_cost(components: Components, area: Array) -> Array:
    """Equations 3 and 4: near 1 inside the main text's area and near 0 outside. It is the cost of the note label."""
    if not area.any():
        return np.zeros(len(components.areas))
    small = np.ascontiguousarray(area[::2, ::2])
    inward, outward = (2 * cv2.distanceTransform(mask, cv2.DIST_L2, 3) for mask in (small, 1 - small))
    signed = components.mean_of(np.clip(inward - outward, -3 * PITCH, 3 * PITCH)[components.y // 2, components.x // 2])
    return 1 / (1 + np.exp(-SIGMOID_SLOPE * signed))


def label_main_text(components: Components, position: Array, smoothness: float, size_weight: float) -> Array:
    """True for the components of the main text: the minimum of equation 1."""
    inside = position > 0.5
    if inside.sum() < 2 or len(inside) <= NEIGHBOUR_COUNT:
        return inside
    sizes = _size_cost(components.areas, inside) + _size_cost(components.stroke_widths, inside)
    distances, nearest = (
        found[:, 1:].ravel() for found in KDTree(components.centres).query(components.centres, NEIGHBOUR_COUNT + 1)
    )
    weights = smoothness * EDGE_WEIGHT * np.exp(-distances / (2 * distances.mean()))  # eq. 2
    graph = maxflow.GraphFloat()
    nodes = graph.add_grid_nodes(len(inside))
    graph.add_edges(np.repeat(nodes, NEIGHBOUR_COUNT), nearest, weights, weights)
    graph.add_grid_tedges(nodes, position + size_weight * sizes, 1 - position)  # eq. 6 and its complement
    graph.maxflow()
    return ~graph.get_grid_segments(nodes)


def _size_cost(sizes: Array, inside: Array) -> Array:
    """Equation 5, but at most 1: unbounded, it would make main text of every blot in the margin."""
    return np.exp(np.minimum((sizes - sizes[inside].mean()) / (2 * sizes[inside].std() + 1e-9) - 1, 0))
