"""The paper's way to find holes (Algorithm 8, lines 3 to 12). `holes` has the exact way."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, cg

from lc_core.landmarks import Landmark
from lc_core.settings import Settings, setting
from lc_mapper.map.complex import LandmarkComplex
from lc_mapper.map.site_map import SiteMap

_Chain = NDArray[np.float64]

_NOISE = 1e-6  # largest entry up to which a harmonic vector is only rounding error, so that there is no hole


@dataclass(frozen=True)
class HarmonicSettings(Settings):
    """The paper's hole finder."""

    harmonic_vectors: int = setting(
        2, "the number of random starts in each of the paper's searches for holes", (1, 100)
    )
    subgradient_steps: int = setting(
        500, "the steps with which the paper's search tightens each loop around its hole", (1, 10**6)
    )
    threshold: float = setting(
        2.0,
        "the weight, in standard deviations, above which the paper's search puts an edge on a hole's "
        "border (the paper's zeta)",
        (0, 100),
    )


def boundary_matrices(complex_: LandmarkComplex) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """B1 (landmarks by edges) and B2 (edges by triangles), with each kind of simplex in sorted order."""
    vertex = {landmark: number for number, landmark in enumerate(sorted(complex_.landmarks))}
    edge = {pair: number for number, pair in enumerate(sorted(complex_.edges))}
    ends = [vertex[end] for pair in edge for end in pair]
    sides = [edge[side] for a, b, c in sorted(complex_.triangles) for side in ((b, c), (a, c), (a, b))]
    return _incidence(ends, [-1.0, 1.0], len(vertex)), _incidence(sides, [1.0, -1.0, 1.0], len(edge))


def laplacian_flow(b1: sparse.csr_matrix, b2: sparse.csr_matrix, start: _Chain) -> _Chain:
    """The limit of dx/dt = -L1 x: the part of `start` in the kernel of L1 = B1'B1 + B2 B2'.

    Conjugate gradients reach it in hundreds of steps, where following the flow takes millions.
    """
    laplacian = (b1.T @ b1 + b2 @ b2.T).tocsr()
    operator = LinearOperator(laplacian.shape, laplacian.dot, dtype=float)
    chain = start
    for _ in range(3):  # each solve gains five digits
        chain = chain - cg(operator, laplacian @ chain, atol=1e-10)[0]
    return chain


def tighten(b2: sparse.csr_matrix, chain: _Chain, steps: int) -> _Chain:
    """Approach the least l1 norm of x + B2 z by subgradient steps, which draws a cycle onto its hole."""
    transposed = b2.T.tocsr()
    first_step = np.abs(chain).mean() / max(b2.nnz / len(chain), 1)
    best = chain
    for step in range(steps):
        chain = chain - first_step / np.sqrt(step + 1) * (b2 @ (transposed @ np.sign(chain)))
        if np.abs(chain).sum() < np.abs(best).sum():
            best = chain
    return best


def hole_boundaries(site: SiteMap, settings: HarmonicSettings, seed: int) -> list[list[Landmark]]:
    """The connected groups of landmarks on edges that carry much of a tightened harmonic cycle."""
    if not site.complex.edges:
        return []
    b1, b2 = boundary_matrices(site.complex)
    random, chosen = np.random.default_rng(seed), np.zeros(b1.shape[1], bool)
    for _ in range(settings.harmonic_vectors):
        harmonic = laplacian_flow(b1, b2, random.normal(size=len(chosen)))
        if np.abs(harmonic).max() > _NOISE:
            weights = np.abs(tighten(b2, harmonic, settings.subgradient_steps))
            chosen |= weights > settings.threshold * weights.std()
    touching = abs(b1[:, np.flatnonzero(chosen)])
    labels = csgraph.connected_components(touching @ touching.T, directed=False)[1]
    groups: dict[int, list[Landmark]] = {}
    for landmark, label, edges in zip(
        sorted(site.complex.landmarks), labels, np.diff(touching.indptr), strict=True
    ):
        if edges:
            groups.setdefault(label, []).append(landmark)
    return list(groups.values())


def _incidence(faces: list[int], signs: list[float], rows: int) -> sparse.csr_matrix:
    columns = len(faces) // len(signs)
    places = (np.array(faces, int), np.repeat(np.arange(columns), len(signs)))
    return sparse.csr_matrix((np.tile(signs, columns), places), (rows, columns))
