"""The peers from PyPI. Each module has `trials(graph, threads)`, by workload."""
