"""What was measured for one workload on one graph."""

import math
from dataclasses import dataclass

from child import Missing, Timing
from contestants import Contestant


@dataclass
class Row:
    graph: str
    workload: str
    outcomes: dict[Contestant, Timing | Missing]

    def timings(self) -> dict[Contestant, Timing]:
        return {who: got for who, got in self.outcomes.items() if isinstance(got, Timing)}

    def problems(self) -> list[str]:
        """Names the contestants that crashed, and all answers if any two differ."""
        found = [
            f"{who.name} failed" for who, got in self.outcomes.items() if got is Missing.FAILED
        ]
        answers = {who.name: timing.answers for who, timing in self.timings().items()}
        every = [answer for own in answers.values() for answer in own]
        if not all(agree(every[0], answer) for answer in every):
            found.append(f"the answers differ: {answers}")
        return [f"{self.graph}, {self.workload}: {problem}" for problem in found]


def agree(one: float, other: float) -> bool:
    """Counts must be equal. Checksums may differ by rounding."""
    return one == other if isinstance(one, int) else math.isclose(one, other, rel_tol=1e-9)


def figure(number: float) -> str:
    """Three significant digits, or all before the point."""
    return f"{number:,.{max(0, 2 - math.floor(math.log10(number)))}f}"


def milliseconds(outcome: Timing | Missing, start: str, cap: float) -> str:
    if isinstance(outcome, Timing):
        return figure(getattr(outcome, start) * 1e3)
    return {Missing.INEXPRESSIBLE: "–", Missing.CAPPED: f"> {cap:g} s"}.get(outcome, "failed")
