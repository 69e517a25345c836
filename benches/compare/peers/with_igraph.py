"""The motifs by igraph's own routines. Turning a coefficient back into a count is not timed."""

from collections.abc import Callable
from functools import reduce

import igraph
import numpy as np

from .graph import Graph
from .trial import Trial, checksum

# `motifs_randesu` counts induced patterns. For each motif of four nodes, this gives the number of
# its copies in each of igraph's classes, in the order of `Census` in the Rust library.
STAR, PATH, TAILED_TRIANGLE, CYCLE, DIAMOND, CLIQUE = 4, 6, 7, 8, 9, 10
COPIES = {
    STAR: {STAR: 1, TAILED_TRIANGLE: 1, DIAMOND: 2, CLIQUE: 4},
    PATH: {PATH: 1, TAILED_TRIANGLE: 2, CYCLE: 4, DIAMOND: 6, CLIQUE: 12},
    TAILED_TRIANGLE: {TAILED_TRIANGLE: 1, DIAMOND: 4, CLIQUE: 12},
    CYCLE: {CYCLE: 1, DIAMOND: 1, CLIQUE: 3},
    DIAMOND: {DIAMOND: 1, CLIQUE: 6},
    CLIQUE: {CLIQUE: 1},
}


def trials(graph: Graph, threads: int) -> dict[str, Trial]:
    a, b = graph.ends()
    # igraph builds from a list several times faster than from an array.
    edges = np.column_stack((a, b)).tolist()
    degrees, wedges = graph.degrees(), graph.wedges_at_nodes()

    def trial(query: Callable, digest: Callable) -> Trial:
        return Trial(lambda: igraph.Graph(n=graph.nodes, edges=edges), query, digest)

    def at_edges(similarities: list[float]) -> float:
        jaccard = np.array(similarities)
        return checksum(a, b, np.rint(jaccard * (degrees[a] + degrees[b]) / (1 + jaccard)))

    return {
        "triangles": trial(
            lambda g: g.transitivity_undirected(mode="zero"),
            lambda share: round(share * wedges.sum() / 3),
        ),
        "triangles-at-nodes": trial(
            lambda g: g.transitivity_local_undirected(mode="zero"),
            lambda shares: checksum(np.arange(graph.nodes), np.rint(shares * wedges)),
        ),
        "triangles-at-edges": trial(
            lambda g: g.similarity_jaccard(pairs=edges, loops=False), at_edges
        ),
        "4-cliques": trial(lambda g: g.cliques(4, 4), len),
        "5-cliques": trial(lambda g: g.cliques(5, 5), len),
        "4-cycles": trial(lambda g: g.simple_cycles(min=4, max=4), len),
        "diamonds": trial(lambda g: g.motifs_randesu(4), lambda found: copies(DIAMOND, found)),
        "4-paths": trial(lambda g: g.motifs_randesu(4), lambda found: copies(PATH, found)),
        "census": trial(lambda g: (g.motifs_randesu(3), g.motifs_randesu(4)), census_hash),
    }


def copies(motif: int, induced: list[int]) -> int:
    return sum(each * int(induced[within]) for within, each in COPIES[motif].items())


def census_hash(induced: tuple[list[int], list[int]]) -> int:
    open_wedges, triangles = map(int, induced[0][2:])
    counts = [open_wedges + 3 * triangles, triangles, *(copies(m, induced[1]) for m in COPIES)]
    return reduce(lambda mixed, count: (mixed * 1_000_003 + count) % 2**64, counts)
