"""The workloads as sparse linear algebra over semirings."""

from functools import partial

import graphblas as gb
import pyarrow as pa
from graphblas import Matrix, Vector

from .graph import Graph
from .trial import POWER_STEPS, Trial, checksum

COUNT_PAIRS = gb.semiring.plus_pair[gb.dtypes.INT64]
# A product that is only summed is faster in slices, which reuse memory.
SLICE_ROWS = 512


def trials(graph: Graph, threads: int) -> dict[str, Trial]:
    gb.ss.config["nthreads"] = threads
    upward = partial(compress, graph.upward, graph.nodes)
    matrix = partial(compress, graph.weighted, graph.nodes)
    return {
        "triangles": Trial(upward, lambda edges: edges_within_rows(edges, edges)),
        "4-cliques": Trial(upward, cliques4),
        "4-cycles": Trial(partial(compress, graph.both_ways, graph.nodes), cycles4),
        "sum-max": Trial(matrix, sum_max, digest),
        "power-iteration": Trial(matrix, power_iteration, digest),
        # Waiting sorts the rows.
        "matrix-square": Trial(matrix, lambda m: m.mxm(m).new().wait(), digest),
    }


def compress(rows: pa.Table, nodes: int) -> Matrix:
    a, b, *weights = (column.to_numpy() for column in rows.columns)
    values = weights[0] if weights else True
    return Matrix.from_coo(a, b, values, nrows=nodes, ncols=nodes).wait()


def digest(result: Matrix | Vector) -> float:
    return checksum(*result.to_coo())


def edges_within_rows(sets: Matrix, upward: Matrix) -> int:
    """Counts, for each row of `sets`, the edges with both ends in it: one masked product."""
    counts = sets.mxm(upward.T, COUNT_PAIRS).new(mask=sets.S)
    return counts.reduce_scalar(allow_empty=False).new().value


def cliques4(upward: Matrix) -> int:
    """`apexes` has a row for each edge, with the nodes that make it a triangle."""
    a, b, _ = upward.to_coo(values=False)
    apexes = upward[a, :].new().ewise_mult(upward[b, :].new(), gb.binary.pair[bool])
    return edges_within_rows(apexes.new(), upward)


def cycles4(edges: Matrix) -> int:
    """Squares the number of two-step walks between two nodes."""
    count = 0
    for start in range(0, edges.nrows, SLICE_ROWS):
        walks = edges[start : start + SLICE_ROWS, :].new().mxm(edges, COUNT_PAIRS).new()
        entries = walks.nvals
        ways = walks.ss.unpack("csr", sort=False)
        # Where all entries are equal, only one is stored.
        repeats = entries if ways.get("is_iso") else 1
        count += repeats * int(ways["values"] @ ways["values"])
    return count


def sum_max(matrix: Matrix) -> Vector:
    return matrix.mxv(matrix.reduce_rowwise(gb.monoid.max).new()).new().wait()


def power_iteration(matrix: Matrix) -> Vector:
    vector = Vector.from_scalar(1.0, matrix.ncols)
    for _ in range(POWER_STEPS):
        vector = matrix.mxv(vector).new()
    return vector.wait()
