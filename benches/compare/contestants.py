"""Who takes part, and how each is started."""

import sys
import tomllib
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROGRAM = str(HERE.parents[1] / "target/compare/release/contestant")


@dataclass(frozen=True)
class Input:
    name: str
    file_arguments: list[str]
    exported: Path


@dataclass(frozen=True)
class Contestant:
    name: str
    crate: str = ""
    python_packages: tuple[str, ...] = ()
    thread_limit: str = ""

    def command(self, program: list[str], workload: str, threads: int, graph: Input) -> list[str]:
        task = [self.name, workload, str(threads)]
        if self.python_packages:
            return [sys.executable, "-Bu", "-m", "peers", *task, str(graph.exported)]
        return [*program, *task, *graph.file_arguments]

    def versions(self) -> list[str]:
        crates = tomllib.loads((HERE / "Cargo.lock").read_text())["package"]
        locked = [f"{self.crate} {c['version']}" for c in crates if c["name"] == self.crate]
        return locked + [f"{name} {metadata.version(name)}" for name in self.python_packages]


AJAR = Contestant("ajar", crate="ajar-query")
BY_HAND = Contestant("by hand", thread_limit="always one thread")


@dataclass(frozen=True)
class Contest:
    """The rows and columns of one table."""

    workloads: list[str]
    peers: list[Contestant]
    # The start of each command to the Rust program.
    program: list[str]
    dash_means: str

    def everyone(self) -> list[Contestant]:
        return [AJAR, *self.peers, BY_HAND]


JOINS = Contest(
    ["triangles", "4-cliques", "4-cycles", "sum-max", "power-iteration", "matrix-square"],
    [
        Contestant("ascent", crate="ascent"),
        Contestant("datafrog", crate="datafrog", thread_limit="always one thread"),
        Contestant("sprs", crate="sprs", thread_limit="threads only in matrix-matrix products"),
        Contestant("GraphBLAS", python_packages=("python-graphblas", "suitesparse-graphblas")),
        Contestant("DuckDB", python_packages=("duckdb",)),
        Contestant("Kuzu", python_packages=("kuzu",)),
    ],
    [PROGRAM],
    "a workload that the peer cannot express",
)
MOTIFS = Contest(
    [
        "triangles",
        "triangles-at-nodes",
        "triangles-at-edges",
        "4-cliques",
        "5-cliques",
        "4-cycles",
        "diamonds",
        "4-paths",
        "census",
    ],
    [
        Contestant("igraph", python_packages=("igraph",)),
        Contestant("NetworKit", python_packages=("networkit",)),
    ],
    [PROGRAM, "motifs"],
    "a motif that the peer has no routine for",
)
