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
from contestants import JOINS, MOTIFS, Contest, Input
from results import Row, milliseconds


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
    add(
        "--motifs",
        dest="contest",
        action="store_const",
        const=MOTIFS,
        default=JOINS,
        help="count motifs on the files' own ids, beside graph libraries, on one thread",
    )
    add(
        "--only",
        metavar="WORKLOADS",
        help=f"some of {','.join(JOINS.workloads)}; with --motifs, of {','.join(MOTIFS.workloads)}",
    )
    add("--chart", type=Path, metavar="OUT.svg", help="also draw the warm times")
    arguments = parser.parse_args()
    known = arguments.contest.workloads
    arguments.workloads = arguments.only.split(",") if arguments.only else known
    if unknown := [name for name in arguments.workloads if name not in known]:
        parser.error(f"no workload is called {unknown[0]!r}; choose from {','.join(known)}")
    if arguments.threads < 1 or not 0 < arguments.cap < math.inf:
        parser.error("--threads and --cap must be positive and finite")
    if arguments.contest is MOTIFS and arguments.threads > 1:
        parser.error("--motifs runs on one thread")
    if arguments.chart and not arguments.chart.parent.is_dir():
        parser.error(f"there is no folder {arguments.chart.parent} for the chart")
    return arguments


def prepare(contest: Contest, file: Path | None, exported: Path) -> Input:
    name = Path(file.name.removesuffix(".gz")).stem if file else "generated"
    graph = Input(name, [str(file.absolute())] if file else [], exported)
    with exported.open("wb") as out:
        if subprocess.call([*contest.program, "export", *graph.file_arguments], stdout=out):
            sys.exit(1)
    if not exported.stat().st_size:
        sys.exit(f"error: {file} has no edge between two nodes")
    return graph


def race(contest: Contest, graph: Input, workload: str, threads: int, cap: float) -> Row:
    row = Row(graph.name, workload, {})
    for who in contest.everyone():
        command = who.command(contest.program, workload, threads, graph)
        row.outcomes[who] = measure(command, threads, cap)
        time = milliseconds(row.outcomes[who], "warm", cap)
        print(f"{graph.name}, {workload}, {who.name}: {time}", file=sys.stderr)
    return row


def main() -> None:
    arguments = parse_arguments()
    contest, threads, cap = arguments.contest, arguments.threads, arguments.cap
    with tempfile.TemporaryDirectory() as folder:
        files = enumerate(arguments.files or [None])
        graphs = [prepare(contest, file, Path(folder, str(at))) for at, file in files]
        rows = [
            race(contest, graph, name, threads, cap)
            for graph in graphs
            for name in arguments.workloads
        ]
    print(tables.report(contest, rows, threads, cap))
    if arguments.chart:
        arguments.chart.write_text(chart.svg(rows, threads, cap), encoding="utf-8")
    if problems := [problem for row in rows for problem in row.problems()]:
        sys.exit("\n".join(problems))


if __name__ == "__main__":
    main()
