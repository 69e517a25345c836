"""The same sum with opt_einsum, precompiled along the fastest of several paths."""

import itertools
import math
import random
from collections.abc import Callable

import numpy as np
import opt_einsum  # type: ignore[import-untyped]
from timing import least_time
from uai import Model

Path = list[tuple[int, ...]]
RESTARTS = 64
# Paths with this many times the least arithmetic are not timed.
HOPELESS = 30


def min_fill(scopes: list[list[int]], sizes: list[int], seed: int) -> tuple[int, list[int]]:
    """An elimination order with random ties, after the cells of its bags."""
    generator = random.Random(seed)
    near: dict[int, set[int]] = {}
    for scope in scopes:
        for v in scope:
            near.setdefault(v, set()).update(set(scope) - {v})
    cells, order = 0, []
    while near:
        fill = {
            v: sum(b not in near[a] for a, b in itertools.combinations(others, 2))
            for v, others in near.items()
        }
        chosen = min(near, key=lambda v: fill[v] + generator.random())
        others = near.pop(chosen)
        for v in others:
            near[v] = (near[v] | others) - {v, chosen}
        cells += sizes[chosen] * math.prod(sizes[v] for v in others)
        order.append(chosen)
    return cells, order


def path_of(order: list[int], scopes: list[list[int]], sizes: list[int]) -> Path:
    """Contracts each variable's operands in pairs, those with the smallest product first."""
    operands = [set(scope) for scope in scopes]
    path: Path = []

    def cells(pair: tuple[int, int]) -> int:
        return math.prod(sizes[v] for v in operands[pair[0]] | operands[pair[1]])

    for variable in order:
        while len(holders := [i for i, own in enumerate(operands) if variable in own]) > 1:
            first, second = min(itertools.combinations(holders, 2), key=cells)
            joined = operands.pop(second) | operands.pop(first)
            operands.append(joined & set().union(*operands))
            path.append((first, second))
    return path + [(0, 1)] * (len(operands) - 1) or [(0,)]


def fastest(model: Model) -> Callable[[], float]:
    """Evidence is applied to the arrays beforehand, outside the timing."""
    arrays, scopes = [], []
    for scope, table in zip(model.scopes, model.tables):
        array = np.array(table).reshape([model.sizes[v] for v in scope])
        arrays.append(np.array(array[tuple(model.evidence.get(v, slice(None)) for v in scope)]))
        scopes.append([v for v in scope if v not in model.evidence])
    equation = ",".join("".join(map(opt_einsum.get_symbol, scope)) for scope in scopes) + "->"
    orders = sorted(min_fill(scopes, model.sizes, seed) for seed in range(RESTARTS))
    optimizers = [
        "greedy",
        opt_einsum.RandomGreedy(max_repeats=RESTARTS),
        *(path_of(order, scopes, model.sizes) for _, order in orders[:4]),
    ]
    plans = [opt_einsum.contract_path(equation, *arrays, optimize=it) for it in optimizers]
    least = min(info.opt_cost for _, info in plans)

    def compiled(path: Path) -> Callable[[], float]:
        shapes = [array.shape for array in arrays]
        expression = opt_einsum.contract_expression(equation, *shapes, optimize=path)
        return lambda: float(expression(*arrays, backend="numpy"))

    runs = [compiled(path) for path, info in plans if info.opt_cost < HOPELESS * least]
    return min(runs, key=lambda run: least_time(run, 10))
