"""The Python side of `Trial`, `Answer` and `POWER_STEPS` in the Rust library."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

POWER_STEPS = 20


@dataclass
class Trial:
    build: Callable[[], Any]
    query: Callable[[Any], Any]
    digest: Callable[[Any], int | float] = int


def checksum(*columns: Any) -> float:
    """Takes a vector's positions and values, or a matrix's rows, columns and values."""
    *keys, values = map(np.asarray, columns)
    positions = sum(factor * key for factor, key in enumerate(keys, 1))
    return float(np.sum((positions % 7 + 1) * values))
