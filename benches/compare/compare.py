"""Times ajar and its peers on the same graphs, checks their answers and prints Markdown tables."""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import chart
import tables
from child import measure
from contestants import EVERYONE, PROGRAM, Input
from results import Row, milliseconds

WORKLOADS = [
    "triangles",
    "4-cliques",
    "4-cycles",
    "sum-max",
    "power-iteration",
    "matrix-square",
]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/compare/run", description=__doc__)
    add = parser.add_argument
    add(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="edge lists (default: a generated one)",
    )
    add(
        "--threads",
        type=int,
        default=1,
        metavar="N",
        help="for each contestant (default: 1)",
    )
    add(
        "--cap",
        type=float,
        default=10,
        metavar="SECONDS",
        help="for one run (default: 10)",
    )
    add("--only", metavar="WORKLOADS", help=f"some of {','.join(WORKLOADS)}")
    add("--chart", type=Path, metavar="OUT.svg", help="also draw the warm times")
    arguments = parser.parse_args()
    arguments.workloads = arguments.only.split(",") if arguments.only else WORKLOADS
    if unknown := [name for name in arguments.workloads if name not in WORKLOADS]:
        parser.error(f"no workload is called {unknown[0]!r}; choose from {','.join(WORKLOADS)}")
    if arguments.threads < 1 or not 0 < arguments.cap < math.inf:
        parser.error("--threads and --cap must be positive and finite")
    if arguments.chart and not arguments.chart.parent.is_dir():
        parser.error(f"there is no folder {arguments.chart.parent} for the chart")
    return arguments


def prepare(file: Path | None, exported: Path) -> Input:
    name = Path(file.name.removesuffix(".gz")).stem if file else "generated"
    graph = Input(name, [str(file.absolute())] if file else [], exported)
    with exported.open("wb") as out:
        if subprocess.call([PROGRAM, "export", *graph.file_arguments], stdout=out):
            sys.exit(1)
    if not exported.stat().st_size:
        sys.exit(f"error: {file} has no edge between two nodes")
    return graph


def race(graph: Input, workload: str, threads: int, cap: float) -> Row:
    row = Row(graph.name, workload, {})
    for who in EVERYONE:
        row.outcomes[who] = measure(who.command(workload, threads, graph), threads, cap)
        time = milliseconds(row.outcomes[who], "warm", cap)
        print(f"{graph.name}, {workload}, {who.name}: {time}", file=sys.stderr)
    return row


def main() -> None:
    arguments = parse_arguments()
    threads, cap = arguments.threads, arguments.cap
    with tempfile.TemporaryDirectory() as folder:
        files = enumerate(arguments.files or [None])
        graphs = [prepare(file, Path(folder, str(at))) for at, file in files]
        rows = [race(graph, name, threads, cap) for graph in graphs for name in arguments.workloads]
    print(tables.report(rows, threads, cap))
    if arguments.chart:
        arguments.chart.write_text(chart.svg(rows, threads, cap), encoding="utf-8")
    if problems := [problem for row in rows for problem in row.problems()]:
        sys.exit("\n".join(problems))


if __name__ == "__main__":
    main()
