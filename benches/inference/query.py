"""Builds a program that computes a model's partition function with one query."""

import itertools
import json
import subprocess
import time
from pathlib import Path

from uai import Model

MANIFEST = """[package]
name = "inference"
edition = "2024"

[dependencies]
ajar-query = {{ path = {root} }}

[workspace]
"""

SOURCE = """use ajar::{{Relation, ajar}};
use std::{{hint::black_box, time::Instant}};

#[inline(never)]
fn table<T: ajar::Tuple>(line: &str, arity: usize, key: fn(&[f64]) -> T) -> Relation<T, f64> {{
    let numbers: Vec<f64> = line.split(' ').map(|number| number.parse().unwrap()).collect();
    numbers.chunks(arity + 1).map(|row| (key(row), row[arity])).collect()
}}

fn main() {{
    let text = std::fs::read_to_string("tables.txt").unwrap();
    let lines: Vec<&str> = text.lines().collect();
    {loads}
    let (mut total, mut least) = (0.0_f64, f64::INFINITY);
    for _ in 0..std::env::args().nth(1).unwrap().parse::<u32>().unwrap() {{
        let started = Instant::now();
        total = black_box(ajar! {{ #[values({hints})] sum {variables} : {atoms} }});
        least = least.min(started.elapsed().as_secs_f64());
    }}
    println!("{{total:e}} {{least}}");
}}
"""


def source(model: Model) -> str:
    by_arity: dict[int, list[int]] = {}
    atoms = []
    for line, scope in enumerate(model.scopes):
        lines = by_arity.setdefault(len(scope), [])
        terms = ", ".join(str(model.evidence.get(v, f"X{v}")) for v in scope)
        atoms.append(f"{{ arity{len(scope)}[{len(lines)}] }}({terms})")
        lines.append(line)
    loads = [
        f"let arity{arity}: Vec<_> = {lines}.iter().map(|&line: &usize| table(lines[line], {arity},"
        f" |row| ({''.join(f'row[{column}] as u32,' for column in range(arity))}))).collect();"
        for arity, lines in by_arity.items()
    ]
    return SOURCE.format(
        loads="\n    ".join(loads),
        hints=", ".join(f"X{v} = {model.sizes[v]}" for v in model.hidden()),
        variables=", ".join(f"X{v}" for v in model.hidden()),
        atoms=", ".join(atoms),
    )


def build(model: Model, root: Path, folder: Path) -> float:
    """Returns the seconds that the program takes to build, once the library is built."""
    (folder / "src").mkdir(parents=True, exist_ok=True)
    (folder / "Cargo.toml").write_text(MANIFEST.format(root=json.dumps(str(root))))
    (folder / "src/main.rs").write_text(source(model))
    lines = []
    for scope, table in zip(model.scopes, model.tables):
        keys = itertools.product(*(range(model.sizes[v]) for v in scope))
        lines.append(" ".join(str(n) for key, value in zip(keys, table) for n in (*key, value)))
    (folder / "tables.txt").write_text("\n".join(lines))
    cargo = ["cargo", "build", "--quiet", "--release", "--target-dir", "target"]
    subprocess.run([*cargo, "--package", "ajar-query"], cwd=folder, check=True)
    started = time.monotonic()
    subprocess.run(cargo, cwd=folder, check=True)
    return time.monotonic() - started


def run(folder: Path, runs: int) -> tuple[float, float]:
    """The answer, and the least time of a run."""
    command = [str(folder / "target/release/inference"), str(runs)]
    total, seconds = subprocess.check_output(command, cwd=folder).split()
    return float(total), float(seconds)
