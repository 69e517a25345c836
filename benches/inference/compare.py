"""Times each model's partition function with ajar and with opt_einsum. `run` starts this."""

import argparse
import math
import sys
from pathlib import Path

import query
import rival
import uai

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "target/inference/crate"
ROUNDS, RUNS = 5, 20
LEAST_RATIO, LONGEST_BUILD = 2, 90


def compare(model: uai.Model) -> bool:
    """Prints a row, and returns whether the model meets the targets."""
    build = query.build(model, ROOT, FOLDER)
    other = rival.fastest(model)
    rounds = [(*query.run(FOLDER, RUNS), other.seconds(RUNS)) for _ in range(ROUNDS)]
    total, ours, theirs = (min(column) for column in zip(*rounds))
    if not (math.isfinite(total) and math.isclose(total, other.run(), rel_tol=1e-9)):
        sys.exit(f"{model.name}: ajar gives {total} and opt_einsum {other.run()}")
    print(
        f"| {model.name} | {total:.6e} | {build:.0f} s | {ours * 1e3:.3f} ms"
        f" | {theirs * 1e3:.3f} ms | {other.path} | {theirs / ours:.1f} |",
        flush=True,
    )
    return theirs >= LEAST_RATIO * ours and build < LONGEST_BUILD


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/inference/run", description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="UAI files; by default, a grid")
    models = [uai.read(path) for path in parser.parse_args().models] or [uai.grid(12)]
    print(
        "| Model | Z | Build | ajar | opt_einsum | Its path | Ratio |", "|---" * 7 + "|", sep="\n"
    )
    missed = [model.name for model in models if not compare(model)]
    if missed:
        sys.exit(
            f"not {LEAST_RATIO} times as fast, or built in {LONGEST_BUILD} s or more: {missed}"
        )


if __name__ == "__main__":
    main()
