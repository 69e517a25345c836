"""The child process that times one Python peer. It speaks the protocol that child.py describes."""

import importlib
import sys
import time

from . import graph
from .trial import Trial


def serve(trial: Trial) -> None:
    print("ready")
    indexes = None
    for request in sys.stdin:
        if request.strip() == "build":
            indexes = None
            started = time.perf_counter()
            indexes = trial.build()
            print(time.perf_counter() - started)
        else:
            started = time.perf_counter()
            output = trial.query(indexes)
            print(time.perf_counter() - started)
            print(trial.digest(output))
            del output


def main() -> None:
    name, workload, threads, entries = sys.argv[1:]
    peer = importlib.import_module(f".with_{name.lower()}", __package__)
    trials = peer.trials(graph.read(entries), int(threads))
    if workload in trials:
        serve(trials[workload])
    else:
        print("inexpressible")


main()
