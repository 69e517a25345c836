"""Drives one contestant on one workload, in a process that can be killed at the cap.

The child loads the graph and prints `ready` or `inexpressible`. To a line `build` it then replies
with the seconds that fresh indexes took, and to `query` with the seconds and, on another line, the
answer. It keeps the time itself, so neither the pipes nor the checksum count.
"""

import math
import os
import select
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

# Repeat for SHORT seconds, and for up to LONG while there have been fewer than FEW_RUNS.
SHORT, LONG = 0.4, 2.0
FEW_RUNS, MOST_RUNS = 3, 200


class Missing(Enum):
    INEXPRESSIBLE = "inexpressible"
    CAPPED = "capped"
    FAILED = "failed"


@dataclass
class Timing:
    warm: float
    cold: float
    answers: set[int | float]


class Stopped(Exception):
    def __init__(self, reason: Missing) -> None:
        self.reason = reason


class Child:
    def __init__(self, process: subprocess.Popen[bytes], cap: float) -> None:
        assert process.stdin and process.stdout
        self.requests, self.replies, self.cap = process.stdin, process.stdout, cap
        self.answers: set[int | float] = set()
        self.fastest_query = math.inf

    def reply(self, patience: float | None = None) -> str:
        if not select.select([self.replies], [], [], patience)[0]:
            raise Stopped(Missing.CAPPED)
        if not (line := self.replies.readline()):
            raise Stopped(Missing.FAILED)
        return line.decode().strip()

    def seconds(self, request: str) -> float:
        self.requests.write(f"{request}\n".encode())
        return float(self.reply(self.cap))

    def query(self) -> float:
        seconds, answer = self.seconds("query"), self.reply()
        self.answers.add(int(answer) if answer.isdigit() else float(answer))
        self.fastest_query = min(self.fastest_query, seconds)
        return seconds

    def timing(self) -> Timing:
        if self.reply() != "ready":
            raise Stopped(Missing.INEXPRESSIBLE)
        building, first = self.seconds("build"), self.query()
        cold = best(lambda: self.seconds("build") + self.query(), building + first)
        best(self.query, first)
        return Timing(self.fastest_query, cold, self.answers)


def best(run: Callable[[], float], first: float) -> float:
    """The shortest time. A first run that is long enough stands alone."""
    times = [first]
    while len(times) < MOST_RUNS and sum(times) < (LONG if len(times) < FEW_RUNS else SHORT):
        times.append(run())
    return min(times)


def measure(command: list[str], threads: int, cap: float) -> Timing | Missing:
    limits = {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=Path(__file__).parent,
        env=os.environ | limits,
    ) as process:
        try:
            return Child(process, cap).timing()
        except Stopped as stopped:
            return stopped.reason
        except BrokenPipeError:
            return Missing.FAILED
        finally:
            process.kill()
