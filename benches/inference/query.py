"""Builds `main.rs` for one model, and runs it."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from uai import Model

MANIFEST = """[package]
name = "inference"
edition = "2024"

[[bin]]
name = "inference"
path = {source}

[dependencies]
ajar-query = {{ path = {root}, features = ["io"] }}

[workspace]
"""


@dataclass
class Outcome:
    total: float
    chances: list[float]
    total_seconds: float
    marginals_seconds: float


def processor_seconds() -> float:
    """Of the child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def build(model: Model, root: Path, folder: Path) -> float:
    """Returns the processor time that the program takes to build, once the library is built."""
    folder.mkdir(parents=True, exist_ok=True)
    source = json.dumps(str(Path(__file__).resolve().with_name("main.rs")))
    (folder / "Cargo.toml").write_text(MANIFEST.format(root=json.dumps(str(root)), source=source))
    model.write(folder / "model.uai")
    cargo = ["cargo", "build", "--quiet", "--release", "--target-dir", "target"]
    subprocess.run([*cargo, "--package", "ajar-query"], cwd=folder, check=True)
    before = processor_seconds()
    subprocess.run(cargo, cwd=folder, check=True)
    return processor_seconds() - before


def run(folder: Path, runs: int) -> Outcome:
    command = [str(folder / "target/release/inference"), str(runs)]
    lines = subprocess.check_output(command, cwd=folder).splitlines()
    [total], chances, seconds = ([float(word) for word in line.split()] for line in lines)
    return Outcome(total, chances, seconds[0], seconds[1])
