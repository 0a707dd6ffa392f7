"""How long the edges of a complex are, as far as its counts tell."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

_SHORTEST = 0.3  # in units of -log(overlap); it parts landmarks that are always heard together
_STEPS = 4  # of a random walk; enough to forget single edges, and too few to cross a floor
_RARITY_SHARE = 0.04  # for each unit of -log(overlap); it decides only where all walks end alike
_SLOTS = 512  # ends of walks that are told apart; further landmarks share them, which bounds memory
_BATCH = 256  # edges at a time, whose ends' rows then fit a processor's cache


def edge_lengths(overlap: sparse.csr_matrix, by_radio: bool) -> sparse.csr_matrix:
    """Lengths with a median of 1. Landmarks that are usually heard together are close.

    Radio also joins landmarks that are far apart, so there the surroundings of an edge's ends count more.
    """
    lengths = overlap.copy()
    lengths.data = _SHORTEST - np.log(overlap.data)
    if by_radio and overlap.nnz:
        edges = overlap.tocoo()
        # Where radio carries far, a landmark has many neighbours, and they cover an area.
        reach = np.sqrt(np.diff(overlap.indptr))
        lengths.data = (_unlikeness(edges) + _RARITY_SHARE * lengths.data) * (
            reach[edges.row] + reach[edges.col]
        )
    return lengths / (np.median(lengths.data) if lengths.nnz else 1)


def _unlikeness(overlap: sparse.coo_matrix) -> NDArray[np.float64]:
    """From 0 to 1 for each edge: the Hellinger distance between random walks from its two ends."""
    count = overlap.shape[0]
    weights = overlap + sparse.identity(count)
    step = (sparse.diags(1 / (weights @ np.ones(count))) @ weights).astype(np.float32)
    chances = np.zeros((count, min(count, _SLOTS)), np.float32)
    chances[np.arange(count), np.arange(count) % _SLOTS] = 1
    for _ in range(_STEPS):
        chances = step @ chances
    roots, squares = np.sqrt(chances), np.empty(overlap.nnz)
    for first in range(0, overlap.nnz, _BATCH):
        batch = slice(first, first + _BATCH)
        differences = roots[overlap.row[batch]] - roots[overlap.col[batch]]
        squares[batch] = np.einsum("ij,ij->i", differences, differences)
    return np.sqrt(squares / 2)
