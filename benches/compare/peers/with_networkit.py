"""The motifs that NetworKit has a routine for. Fetching its scores as counts is not timed.

It lists only maximal cliques, and has no census.
"""

from collections.abc import Callable
from typing import Any

import networkit as nk
import numpy as np
from networkit.centrality import LocalClusteringCoefficient
from networkit.sparsification import (
    ChibaNishizekiQuadrangleEdgeScore,
    ChibaNishizekiTriangleEdgeScore,
)

from .graph import Graph
from .trial import Trial, checksum


def trials(graph: Graph, threads: int) -> dict[str, Trial]:
    nk.setNumberOfThreads(threads)
    a, b = graph.ends()
    ends, wedges = (a.astype(np.uint64), b.astype(np.uint64)), graph.wedges_at_nodes()

    def build(indexed: bool) -> Callable[[], nk.Graph]:
        return lambda: nk.GraphFromCoo(ends, n=graph.nodes, edgesIndexed=indexed)

    def clustering(g: nk.Graph) -> LocalClusteringCoefficient:
        return LocalClusteringCoefficient(g, turbo=True).run()

    def at_nodes(shares: LocalClusteringCoefficient) -> np.ndarray:
        return np.rint(shares.scores() * wedges)

    def at_edges(output: tuple[nk.Graph, Any]) -> float:
        g, counts = output
        ids = [g.edgeId(*edge) for edge in zip(a.tolist(), b.tolist(), strict=True)]
        return checksum(a, b, np.array(counts.scores())[ids])

    return {
        "triangles": Trial(build(False), clustering, lambda got: int(at_nodes(got).sum()) // 3),
        "triangles-at-nodes": Trial(
            build(False), clustering, lambda got: checksum(np.arange(graph.nodes), at_nodes(got))
        ),
        "triangles-at-edges": Trial(
            build(True), lambda g: (g, ChibaNishizekiTriangleEdgeScore(g).run()), at_edges
        ),
        "4-cycles": Trial(
            build(True),
            lambda g: ChibaNishizekiQuadrangleEdgeScore(g).run(),
            lambda counts: int(sum(counts.scores())) // 4,
        ),
    }
