"""Times eight TPC-H queries with ajar, by hand and in DuckDB, and checks that the answers agree."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import numpy as np

PROGRAM = Path(__file__).resolve().parents[2] / "target/compare/release/reports"

# The types that the structs have. Other columns are INTEGER.
BYTES = "region nation segment priority ship_priority quantity discount tax flag status mode"
TYPES = dict.fromkeys(BYTES.split(), "TINYINT") | dict.fromkeys(
    ["price", "cost", "total"], "BIGINT"
)

REVENUE = "l.price * (100 - l.discount)"
BUYERS = "customers c JOIN orders o ON o.customer = c.key JOIN lines l ON l.order = o.key"
YEAR = "BETWEEN 19940101 AND 19941231"
# With the parameters of main.rs, and its codes for the categories.
QUERIES = {
    "q1": f"""
        SELECT flag, status, sum(quantity), sum(price), sum({REVENUE}),
            sum({REVENUE} * (100 + tax)), sum(discount), count(*)
        FROM lines l WHERE shipped <= 19980902 GROUP BY ALL ORDER BY ALL""",
    "q3": f"""
        SELECT o.placed, o.key, o.ship_priority, sum({REVENUE}) FROM {BUYERS}
        WHERE c.segment = 1 AND o.placed < 19950315 AND l.shipped > 19950315
        GROUP BY ALL ORDER BY 4 DESC, 1, 2 LIMIT 10""",
    "q5": f"""
        SELECT n.key, sum({REVENUE}) FROM {BUYERS}
        JOIN suppliers s ON l.supplier = s.key AND c.nation = s.nation
        JOIN nations n ON s.nation = n.key
        WHERE n.region = 2 AND o.placed {YEAR} GROUP BY ALL ORDER BY ALL""",
    "q6": f"""
        SELECT sum(price * discount) FROM lines
        WHERE shipped {YEAR} AND discount BETWEEN 5 AND 7 AND quantity < 24""",
    "q9": f"""
        SELECT s.nation, o.placed // 10000, sum({REVENUE} - 100 * f.cost * l.quantity)
        FROM lines l JOIN parts p ON l.part = p.key JOIN suppliers s ON l.supplier = s.key
        JOIN offers f ON f.part = l.part AND f.supplier = l.supplier
        JOIN orders o ON l.order = o.key
        WHERE p.name LIKE '%green%' GROUP BY ALL ORDER BY ALL""",
    "q10": f"""
        SELECT c.rowid, sum({REVENUE}) FROM {BUYERS}
        WHERE o.placed BETWEEN 19931001 AND 19931231 AND l.flag = 2
        GROUP BY ALL ORDER BY 2 DESC, 1 LIMIT 20""",
    "q12": f"""
        SELECT l.mode, count_if(o.priority < 2), count_if(o.priority >= 2)
        FROM orders o JOIN lines l ON l.order = o.key
        WHERE l.mode IN (2, 5) AND l.received {YEAR}
            AND l.shipped < l.promised AND l.promised < l.received
        GROUP BY ALL ORDER BY ALL""",
    "q18": """
        SELECT o.placed, o.rowid, c.rowid, large.quantity, o.total
        FROM orders o JOIN customers c ON o.customer = c.key
        JOIN (
            SELECT l.order AS key, sum(l.quantity) AS quantity FROM lines l
            GROUP BY ALL HAVING sum(l.quantity) > 300) large ON large.key = o.key
        ORDER BY 5 DESC, 1, 2 LIMIT 100""",
}


def load(folder: Path) -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config={"threads": 1, "temp_directory": ""})
    for table in sorted({file.stem for file in folder.iterdir()}):
        columns, casts = {}, []
        for file in sorted(folder.glob(f"{table}.*")):
            name = file.suffix[1:]
            is_text = name == "name"
            columns[name] = (
                np.array(file.read_text().split("\n"), dtype=object)
                if is_text
                else np.fromfile(file, dtype="<i4")
            )
            kind = "VARCHAR" if is_text else TYPES.get(name, "INTEGER")
            casts.append(f'"{name}"::{kind} AS "{name}"')
        database.register("input", columns)
        database.execute(f"CREATE TABLE {table} AS SELECT {', '.join(casts)} FROM input")
    return database


def best_time(database: duckdb.DuckDBPyConnection, sql: str) -> tuple[float, list[int]]:
    """The least milliseconds of five runs, and the numbers of the answer."""
    times = []
    for _ in range(5):
        started = time.perf_counter()
        rows = database.execute(sql).fetchall()
        times.append((time.perf_counter() - started) * 1e3)
    return min(times), [int(cell) for row in rows for cell in row]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/compare/run reports", description=__doc__)
    parser.add_argument("scales", nargs="*", type=float, default=[0.1, 1.0], metavar="SCALE")
    parser.add_argument("--threads", type=int, default=2, help="for #[parallel] (default: 2)")
    arguments = parser.parse_args()
    environment = os.environ | {"RAYON_NUM_THREADS": str(arguments.threads)}
    print(f"Milliseconds, beside DuckDB {duckdb.__version__} on one thread.\n")
    print(f"| Scale | Query | ajar | By hand | DuckDB | ajar, {arguments.threads} threads |")
    print("|--:|---|--:|--:|--:|--:|")
    for scale in arguments.scales:
        with tempfile.TemporaryDirectory() as folder:
            command = [str(PROGRAM), str(scale), folder]
            ran = subprocess.run(
                command, check=False, env=environment, stdout=subprocess.PIPE, text=True
            )
            if ran.returncode:
                sys.exit(1)
            database = load(Path(folder))
        for line in ran.stdout.splitlines():
            name, by_hand, serial, parallel, answer = line.split(maxsplit=4)
            peer, numbers = best_time(database, QUERIES[name])
            if numbers != [int(number) for number in re.findall(r"-?\d+", answer)]:
                sys.exit(f"error: DuckDB gives another answer to {name} at scale {scale:g}")
            times = " | ".join(f"{float(ms):.1f}" for ms in (serial, by_hand, peer, parallel))
            print(f"| {scale:g} | {name} | {times} |", flush=True)


if __name__ == "__main__":
    main()
