"""The workloads as Cypher on a database in memory. Results stay in the database, unsorted."""

from functools import partial
from typing import Any

import kuzu
import numpy as np
import pyarrow as pa

from .graph import Graph
from .trial import POWER_STEPS, Trial, checksum

# The hints choose worst-case optimal joins.
TRIANGLE = "MATCH (a:N)-[ab:E]->(b:N)-[bc:E]->(c:N), (a)-[ac:E]->(c)"
TRIANGLE_PLAN = "(((a JOIN ab) JOIN b) MULTI_JOIN ac MULTI_JOIN bc) JOIN c"
TRIANGLES = f"{TRIANGLE} HINT {TRIANGLE_PLAN} RETURN count(*)"
CLIQUES4 = f"""
    {TRIANGLE}, (a)-[ad:E]->(d:N), (b)-[bd:E]->(d), (c)-[cd:E]->(d)
    HINT (({TRIANGLE_PLAN}) MULTI_JOIN ad MULTI_JOIN bd MULTI_JOIN cd) JOIN d
    RETURN count(*)"""
TWO_STEPS = "MATCH (a:N)-[x:E]->(:N)-[y:E]->(c:N)"
CYCLES4 = f"""
    {TWO_STEPS} WHERE a.id <= c.id WITH a.id AS i, c.id AS j, count(*) AS ways
    RETURN sum(ways * ways * CASE WHEN i = j THEN 1 ELSE 2 END)"""
SQUARE = f"{TWO_STEPS} RETURN a.id, c.id, sum(x.w * y.w)"
SUM_MAX = """
    MATCH (b:N)-[y:E]->(:N) WITH b, max(y.w) AS largest
    MATCH (a:N)-[x:E]->(b) RETURN a.id, sum(x.w * largest)"""
POWER_STEP = "MATCH (a:N)-[e:E]->(b:N) WITH a, sum(e.w * b.x) AS y SET a.x = y"


def trials(graph: Graph, threads: int) -> dict[str, Trial]:
    build = partial(load, graph.nodes, threads)
    matrix = partial(build, graph.weighted)

    def counting(rows: pa.Table, cypher: str) -> Trial:
        return Trial(partial(build, rows), lambda db: db.execute(cypher).get_next()[0])

    return {
        "triangles": counting(graph.upward, TRIANGLES),
        "4-cliques": counting(graph.upward, CLIQUES4),
        "4-cycles": counting(graph.both_ways, CYCLES4),
        "sum-max": Trial(matrix, lambda db: db.execute(SUM_MAX), digest),
        "power-iteration": Trial(matrix, power_iteration, digest),
        "matrix-square": Trial(matrix, lambda db: db.execute(SQUARE), digest),
    }


def load(nodes: int, threads: int, edges: pa.Table) -> kuzu.Connection:
    database = kuzu.Connection(kuzu.Database(":memory:", max_num_threads=threads))
    weight = ", w DOUBLE" if "w" in edges.column_names else ""
    database.execute("CREATE NODE TABLE N(id UINT32 PRIMARY KEY, x DOUBLE)")
    database.execute(f"CREATE REL TABLE E(FROM N TO N{weight})")
    ids = pa.table({"id": np.arange(nodes, dtype=np.uint32), "x": np.zeros(nodes)})
    database.execute("COPY N FROM $rows", {"rows": ids})
    database.execute("COPY E FROM $rows", {"rows": edges})
    return database


def power_iteration(database: kuzu.Connection) -> Any:
    database.execute("MATCH (a:N) SET a.x = 1.0")
    for _ in range(POWER_STEPS):
        database.execute(POWER_STEP)
    return database.execute("MATCH (a:N) RETURN a.id, a.x")


def digest(result: kuzu.QueryResult) -> float:
    return checksum(*result.get_as_arrow().columns)
