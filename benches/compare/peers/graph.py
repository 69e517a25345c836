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


def read(path: str) -> Graph:
    entries = np.fromfile(path, ENTRY)
    weighted = pa.table({name: entries[name] for name in "abw"})
    both_ways = weighted.drop_columns("w")
    upward = both_ways.filter(entries["a"] < entries["b"])
    return Graph(int(entries["a"].max()) + 1, upward, both_ways, weighted)
