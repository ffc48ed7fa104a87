"""Distances from a set of vertices, up to a radius."""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency, Array, arcs
from .jit import helper, kernel


class Wave(NamedTuple):
    """A search that spreads outwards. Between searches, every distance is inf."""

    distance: Array  # float64 per vertex
    order: Array  # uint32: the vertices reached, nearest first
    heap_key: Array  # float64
    heap_vertex: Array  # uint32


def new_wave(graph: Adjacency) -> Wave:
    """Allocate the arrays for searching the graph."""
    size = len(graph.start) - 1
    room = size + len(graph.head) + 1 if graph.weighted else 0
    return Wave(
        distance=np.full(size, np.inf),
        order=np.empty(size, np.uint32),
        heap_key=np.empty(room),
        heap_vertex=np.empty(room, np.uint32),
    )


@helper
def _sift_up(wave: Wave, hole: int, key: float, vertex: int) -> None:
    keys, vertices = wave.heap_key, wave.heap_vertex
    while hole > 0 and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], vertices[hole] = keys[parent], vertices[parent]
        hole = parent
    keys[hole], vertices[hole] = key, vertex


@helper
def _drop_top(wave: Wave, last: int) -> None:
    keys, vertices = wave.heap_key, wave.heap_vertex
    hole, child = 0, 1
    while child < last:
        child += keys[child + 1] < keys[child]
        keys[hole], vertices[hole] = keys[child], vertices[child]
        hole, child = child, 2 * child + 1
    _sift_up(wave, hole, keys[last], vertices[last])


@helper
def _dijkstra(graph: Adjacency, wave: Wave, seeds: int, radius: float) -> int:
    for i in range(seeds):
        wave.heap_key[i], wave.heap_vertex[i] = 0.0, wave.order[i]
    waiting, reached = seeds, 0
    while waiting:
        here, u = wave.heap_key[0], wave.heap_vertex[0]
        waiting -= 1
        _drop_top(wave, waiting)
        if here > wave.distance[u]:
            continue
        wave.order[reached] = u
        reached += 1
        for arc in arcs(graph, u):
            v, there = graph.head[arc], here + graph.length[arc]
            if there < wave.distance[v] and there <= radius:
                wave.distance[v] = there
                _sift_up(wave, waiting, there, v)
                waiting += 1
    return reached


@helper
def _breadth_first(graph: Adjacency, wave: Wave, seeds: int, radius: float) -> int:
    at, reached = 0, seeds
    while at < reached:
        u = wave.order[at]
        at += 1
        there = wave.distance[u] + 1
        if there > radius:
            break
        for arc in arcs(graph, u):
            v = graph.head[arc]
            if there < wave.distance[v]:
                wave.distance[v], wave.order[reached] = there, v
                reached += 1
    return reached


@kernel
def spread(graph: Adjacency, wave: Wave, seeds: int, radius: float) -> int:
    """Spread from the distinct vertices wave.order[:seeds]; count those reached."""
    for i in range(seeds):
        wave.distance[wave.order[i]] = 0.0
    if graph.weighted:
        return _dijkstra(graph, wave, seeds, radius)
    return _breadth_first(graph, wave, seeds, radius)
