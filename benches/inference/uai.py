"""Graphical models in the UAI format."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Model:
    name: str
    sizes: list[int]
    scopes: list[list[int]]
    tables: list[list[float]]
    evidence: dict[int, int]

    def write(self, path: Path) -> None:
        """Writes `path` and `path`.evid."""
        lists: list[Sequence[float]] = [*self.scopes, *self.tables]
        lines = [["MARKOV", len(self.sizes), *self.sizes, len(self.scopes)]]
        lines += [[len(numbers), *numbers] for numbers in lists]
        path.write_text("\n".join(" ".join(map(str, line)) for line in lines))
        observed = [len(self.evidence), *itertools.chain(*self.evidence.items())]
        Path(f"{path}.evid").write_text(" ".join(map(str, observed)))


def read(path: Path) -> Model:
    """Reads `path`, and the evidence in `path`.evid if there is any."""
    words = iter(path.read_text().split()[1:])

    def integers() -> list[int]:
        return [int(next(words)) for _ in range(int(next(words)))]

    try:
        sizes = integers()
        scopes = [integers() for _ in range(int(next(words)))]
        tables = [[float(next(words)) for _ in range(int(next(words)))] for _ in scopes]
    except (StopIteration, ValueError) as error:
        raise SystemExit(f"{path} is not a whole UAI model: {error!r}") from error
    observed = Path(f"{path}.evid")
    numbers = [int(n) for n in observed.read_text().split()[1:]] if observed.exists() else []
    return Model(path.stem, sizes, scopes, tables, dict(zip(numbers[::2], numbers[1::2])))


def grid(side: int) -> Model:
    """Binary variables on a square grid, with seeded factors on its nodes and edges."""
    generator = random.Random(side)
    scopes = [[v] for v in range(side * side)]
    for row, column in itertools.product(range(side), range(side - 1)):
        scopes.append([row * side + column, row * side + column + 1])
        scopes.append([column * side + row, (column + 1) * side + row])
    tables = [[generator.uniform(0.1, 2) for _ in range(2 ** len(s))] for s in scopes]
    return Model(f"grid {side} x {side}", [2] * side * side, scopes, tables, {})
