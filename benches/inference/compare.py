"""Times each model's total beside opt_einsum, and its marginals beside pyAgrum. `run` starts it."""

import argparse
import math
import sys
from pathlib import Path

import numpy as np
import query
import uai
import with_einsum
import with_pyagrum
from timing import least_time

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "target/inference/crate"
ROUNDS, RUNS, PYAGRUM_RUNS = 5, 20, 3
TOTAL_RATIO, MARGINALS_RATIO, LONGEST_BUILD = 2, 5, 60
COLUMNS = ["Model", "Build", "Total", "opt_einsum", "Ratio", "Marginals", "pyAgrum", "Ratio"]


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def compare(model: uai.Model) -> bool:
    """Prints a row, and returns whether the model meets the targets."""
    build = query.build(model, ROOT, FOLDER)
    einsum, tree = with_einsum.fastest(model), with_pyagrum.JunctionTree(model)
    rounds = []
    for _ in range(ROUNDS):
        ours = query.run(FOLDER, RUNS)
        theirs = least_time(einsum, RUNS), least_time(tree.run, PYAGRUM_RUNS)
        rounds.append((ours.total_seconds, theirs[0], ours.marginals_seconds, theirs[1]))
    if not (math.isfinite(ours.total) and math.isclose(ours.total, einsum(), rel_tol=1e-9)):
        sys.exit(f"{model.name}: ajar gives {ours.total} and opt_einsum {einsum()}")
    if not np.allclose(ours.chances, tree.marginals(), rtol=0, atol=1e-9):
        sys.exit(f"{model.name}: ajar and pyAgrum give different marginals")
    least = [min(column) for column in zip(*rounds)]
    cells, is_met = [model.name, f"{build:.0f} s"], build < LONGEST_BUILD
    for own, other, target in [(*least[:2], TOTAL_RATIO), (*least[2:], MARGINALS_RATIO)]:
        cells += [f"{own * 1e3:.3f} ms", f"{other * 1e3:.3f} ms", f"{other / own:.1f}"]
        is_met &= other >= target * own
    print_row(cells)
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/inference/run", description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="UAI files; by default, a grid")
    models = [uai.read(path) for path in parser.parse_args().models] or [uai.grid(12)]
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    if missed := [model.name for model in models if not compare(model)]:
        sys.exit(
            f"the targets are ratios of {TOTAL_RATIO} and {MARGINALS_RATIO} and a build under "
            f"{LONGEST_BUILD} s, which these models miss: {missed}"
        )


if __name__ == "__main__":
    main()
