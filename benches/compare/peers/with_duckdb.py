"""The workloads as SQL on a sorted table in memory. Results stay in the database, unsorted."""

from functools import partial

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection

from .graph import Graph
from .trial import POWER_STEPS, Trial, checksum

# Pairs of edges that leave one node are fewer than paths, as the edges point to higher degrees.
APEXES = """
    SELECT x.a, x.b, y.b AS c FROM e x JOIN e y ON x.a = y.a AND x.b < y.b
    SEMI JOIN e z ON z.a = x.b AND z.b = y.b"""
TRIANGLES = f"SELECT count(*) FROM ({APEXES})"
CLIQUES4 = f"""
    WITH t AS MATERIALIZED ({APEXES})
    SELECT count(*) FROM t x JOIN t y ON x.a = y.a AND x.b = y.b AND x.c < y.c
    SEMI JOIN e z ON z.a = x.c AND z.b = y.c"""
# The numbers of two-step walks are symmetric, so half of them are enough.
CYCLES4 = """
    SELECT sum(ways * ways * if(a = c, 1, 2)) FROM (
        SELECT x.a, y.b AS c, count(*) AS ways
        FROM e x JOIN e y ON x.b = y.a AND x.a <= y.b GROUP BY ALL)"""
SQUARE = "SELECT x.a, y.b, sum(x.w * y.w) FROM e x JOIN e y ON x.b = y.a GROUP BY ALL"


def trials(graph: Graph, threads: int) -> dict[str, Trial]:
    database = duckdb.connect(config={"threads": threads, "temp_directory": ""})
    database.execute("SET enable_progress_bar = false")
    database.execute("SET preserve_insertion_order = false")

    def counting(rows: pa.Table, sql: str) -> Trial:
        return Trial(partial(load, database, rows), lambda db: db.execute(sql).fetchall()[0][0])

    def storing(sql: str) -> Trial:
        return Trial(
            partial(load, database, graph.weighted),
            lambda db: db.execute(f"CREATE TABLE result AS {sql}").fetchall(),
            lambda _: take_checksum(database),
        )

    power = "SELECT DISTINCT a, 1::DOUBLE AS w FROM e"
    for _ in range(POWER_STEPS):
        power = times_vector(power)
    return {
        "triangles": counting(graph.upward, TRIANGLES),
        "4-cliques": counting(graph.upward, CLIQUES4),
        "4-cycles": counting(graph.both_ways, CYCLES4),
        "sum-max": storing(times_vector("SELECT a, max(w) AS w FROM e GROUP BY a")),
        "power-iteration": storing(power),
        "matrix-square": storing(SQUARE),
    }


def load(database: Connection, rows: pa.Table) -> Connection:
    database.register("input", rows)
    database.execute("CREATE OR REPLACE TABLE e AS FROM input ORDER BY a, b").fetchall()
    return database


def times_vector(vector: str) -> str:
    return f"SELECT e.a, sum(e.w * x.w) AS w FROM e JOIN ({vector}) x ON e.b = x.a GROUP BY e.a"


def take_checksum(database: Connection) -> float:
    columns = database.execute("FROM result").fetchnumpy()
    database.execute("DROP TABLE result")
    return checksum(*columns.values())
