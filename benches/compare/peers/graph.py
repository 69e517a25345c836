"""The graph that `contestant export` wrote, as the same rows that the Rust contestants get."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

ENTRY = np.dtype([("a", np.uint32), ("b", np.uint32), ("w", np.float64)])


@dataclass
class Graph:
    nodes: int
    upward: pa.Table
    both_ways: pa.Table
    weighted: pa.Table

    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower and the higher end of each edge."""
        return self.upward["a"].to_numpy(), self.upward["b"].to_numpy()

    def degrees(self) -> np.ndarray:
        return np.bincount(self.both_ways["a"].to_numpy(), minlength=self.nodes)

    def wedges_at_nodes(self) -> np.ndarray:
        """The pairs of each node's neighbours, by which clustering coefficients divide."""
        return self.degrees() * (self.degrees() - 1) // 2


def read(path: str) -> Graph:
    entries = np.fromfile(path, ENTRY)
    weighted = pa.table({name: entries[name] for name in "abw"})
    both_ways = weighted.drop_columns("w")
    upward = both_ways.filter(entries["a"] < entries["b"])
    return Graph(int(entries["a"].max()) + 1, upward, both_ways, weighted)
