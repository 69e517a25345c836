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

    def command(self, workload: str, threads: int, graph: Input) -> list[str]:
        task = [self.name, workload, str(threads)]
        if self.python_packages:
            return [sys.executable, "-Bu", "-m", "peers", *task, str(graph.exported)]
        return [PROGRAM, *task, *graph.file_arguments]

    def versions(self) -> list[str]:
        crates = tomllib.loads((HERE / "Cargo.lock").read_text())["package"]
        locked = [f"{self.crate} {c['version']}" for c in crates if c["name"] == self.crate]
        return locked + [f"{name} {metadata.version(name)}" for name in self.python_packages]


AJAR = Contestant("ajar", crate="ajar-query")
BY_HAND = Contestant("by hand", thread_limit="always one thread")
PEERS = [
    Contestant("ascent", crate="ascent"),
    Contestant("datafrog", crate="datafrog", thread_limit="always one thread"),
    Contestant("sprs", crate="sprs", thread_limit="threads only in matrix-matrix products"),
    Contestant("GraphBLAS", python_packages=("python-graphblas", "suitesparse-graphblas")),
    Contestant("DuckDB", python_packages=("duckdb",)),
    Contestant("Kuzu", python_packages=("kuzu",)),
]
EVERYONE = [AJAR, *PEERS, BY_HAND]
