#!/usr/bin/env python3
"""Measures what ajar adds to a user's build, and how fast its queries run unoptimized."""

import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Each has another shape, since queries of one shape could share their compiled kernels.
QUERIES = [
    "sum A, B, C : e(A, B), e(B, C), e(A, C)",
    "sum A, B, C, D : e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D)",
    "sum A, B, C, D : e(A, B), e(B, C), e(C, D), e(D, A)",
    "sum A, B, C, D : m(A, B), e(B, C), m(C, D)",
    "sum B, max C : m(A, B), m(B, C)",
    "sum B : m(A, B), m(B, C)",
    "sum B : e(3, B), e(5, B)",
    "sum A, B, exists C : m(A, B), e(B, C), !e(A, C), if A < B",
]
BASE = "sum A, B : m(A, B)"

MAIN = """
use ajar::{Relation, Set, ajar};
use std::{hint::black_box, time::Instant};

fn main() {
    let node = |at: u32| (at.wrapping_mul(2_654_435_761) >> 22).pow(2) >> 9;
    let e: Set<(u32, u32)> = (0..40_000).map(|at| (node(at), node(at * at))).collect();
    let m: Relation<_, u64> = e.iter().map(|edge| (edge, 2)).collect();
    BODY
}
"""
CALL = """
    let mut best = f64::MAX;
    for _ in 0..3 {
        let started = Instant::now();
        black_box(ajar! { #[over(u64)] QUERY });
        best = best.min(started.elapsed().as_secs_f64());
    }
    println!("{best}");
"""
MANIFEST = f"""
[package]
name = "user"
edition = "2024"

[dependencies]
ajar-query = {{ path = "{ROOT.as_posix()}" }}

[profile.dev]
incremental = false

[profile.optimized]
inherits = "dev"
opt-level = 1
"""


def build(crate: Path, profile: str, queries: list[str]) -> float:
    body = "".join(CALL.replace("QUERY", query) for query in [BASE, *queries])
    (crate / "src/main.rs").write_text(MAIN.replace("BODY", body))
    started = time.perf_counter()
    subprocess.run(["cargo", "build", "--quiet", "--profile", profile], cwd=crate, check=True)
    return time.perf_counter() - started


def query_times(crate: Path, profile: str) -> list[float]:
    command = ["cargo", "run", "--quiet", "--profile", profile]
    output = subprocess.run(command, cwd=crate, check=True, capture_output=True, text=True)
    return [float(line) for line in output.stdout.split()[1:]]


def measure(crate: Path) -> None:
    print(
        "| Profile | Clean build, s | Added by a query, s | Run time over release: median, most |"
    )
    print("|---|--:|--:|--:|")
    fastest: list[float] = []
    for profile in ["release", "dev", "optimized"]:
        clean = build(crate, profile, [])
        without, with_all = (
            min(build(crate, profile, queries) for _ in range(2)) for queries in ([], QUERIES)
        )
        times = query_times(crate, profile)
        fastest = fastest or times
        slowdowns = sorted(slow / fast for slow, fast in zip(times, fastest, strict=True))
        added = (with_all - without) / len(QUERIES)
        median = slowdowns[len(slowdowns) // 2]
        print(f"| {profile} | {clean:.1f} | {added:.2f} | {median:.1f}, {slowdowns[-1]:.1f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder)
        (crate / "src").mkdir()
        (crate / "src/main.rs").touch()
        (crate / "Cargo.toml").write_text(MANIFEST)
        subprocess.run(["cargo", "fetch", "--quiet"], cwd=crate, check=True)
        measure(crate)


if __name__ == "__main__":
    main()
