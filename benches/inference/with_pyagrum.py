"""All marginals with pyAgrum's junction tree."""

import itertools

import numpy as np
import pyagrum  # type: ignore[import-untyped]
from pyagrum import markov_random_field  # type: ignore[import-untyped]
from uai import Model


def field_of(model: Model) -> markov_random_field.MarkovRandomField:
    """pyAgrum takes one factor for a set of variables, so those that share one are multiplied."""
    field = markov_random_field.MarkovRandomField()
    for variable, size in enumerate(model.sizes):
        field.add(pyagrum.RangeVariable(f"X{variable}", "", 0, size - 1))
    merged: dict[tuple[int, ...], np.ndarray] = {}
    for scope, table in zip(model.scopes, model.tables):
        array = np.reshape(table, [model.sizes[v] for v in scope]).transpose(np.argsort(scope))
        key = tuple(sorted(scope))
        merged[key] = merged.get(key, 1) * array
    for key, array in merged.items():
        # Its first variable changes fastest.
        field.addFactor([f"X{v}" for v in reversed(key)]).fillWith(array.ravel().tolist())
    return field


def one_of_each_part(model: Model) -> list[int]:
    """The first variable of each connected part that is left once the observed ones are removed."""
    firsts = {v: v for v in range(len(model.sizes)) if v not in model.evidence}
    for scope in model.scopes:
        linked = {firsts[v] for v in scope if v in firsts}
        firsts = {v: min(linked) if first in linked else first for v, first in firsts.items()}
    return sorted(set(firsts.values()))


class JunctionTree:
    """An engine that keeps its tree between runs, as ajar keeps its plan."""

    def __init__(self, model: Model) -> None:
        self.model, self.field = model, field_of(model)
        self.engine = markov_random_field.ShaferShenoyMRFInference(self.field)
        self.engine.setNumberOfThreads(1)
        self.engine.setEvidence({f"X{v}": value for v, value in model.evidence.items()})
        self.stirred, self.scales = one_of_each_part(model), itertools.cycle([0.5, 1.0])
        for variable in self.stirred:
            self.engine.addEvidence(variable, [1.0] * model.sizes[variable])

    def run(self) -> None:
        """Uniform evidence on a variable changes no marginal. It has the engine recompute the
        messages that lead away from that variable, while it keeps those that lead to it."""
        scale = next(self.scales)
        for variable in self.stirred:
            self.engine.chgEvidence(variable, [scale] * self.model.sizes[variable])
        self.engine.makeInference()
        for variable in range(len(self.model.sizes)):
            self.engine.posterior(variable)

    def marginals(self) -> list[float]:
        """Each variable's chances, one after another."""
        variables = range(len(self.model.sizes))
        return [chance for v in variables for chance in self.engine.posterior(v).tolist()]
