"""The results as Markdown."""

from child import Missing
from contestants import AJAR, BY_HAND, EVERYONE, PEERS, Contestant
from results import Row, figure, milliseconds

STARTS = {"warm": "Warm", "cold": "With index building"}


def report(rows: list[Row], threads: int, cap: float) -> str:
    parts = []
    for start, title in STARTS.items():
        parts += [f"{title}, in ms, with threads = {threads}:", table(rows, start, cap)]
    parts.append(
        "A speed-up is the other's time over ajar's: below 1, ajar loses."
        " A dash marks a workload that the peer cannot express."
    )
    if threads > 1:
        limits = (f"{who.name}: {who.thread_limit}" for who in EVERYONE if who.thread_limit)
        parts.append(f"Limits on threads. {'; '.join(limits)}.")
    parts.append(f"Versions: {', '.join(v for who in EVERYONE for v in who.versions())}.")
    return "\n\n".join(parts)


def table(rows: list[Row], start: str, cap: float) -> str:
    names = [who.name for who in (AJAR, *PEERS)]
    header = [
        "Graph",
        "Workload",
        *names,
        "Speed-up over best peer",
        "By hand",
        "Speed-up",
    ]
    lines = [header, ["---"] * 2 + ["--:"] * (len(header) - 2)]
    for row in rows:
        times = {who: milliseconds(got, start, cap) for who, got in row.outcomes.items()}
        line = [row.graph.replace("|", r"\|"), row.workload, times[AJAR]]
        for group in (PEERS, [BY_HAND]):
            line += [*(times[who] for who in group), speed_up(row, group, start, cap)]
        lines.append(line)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def speed_up(row: Row, others: list[Contestant], start: str, cap: float) -> str:
    seconds = {who: getattr(timing, start) for who, timing in row.timings().items()}
    if AJAR not in seconds:
        return "unknown"
    if finished := [seconds[who] for who in others if who in seconds]:
        return f"**{figure(min(finished) / seconds[AJAR])}×**"
    capped = any(row.outcomes[who] is Missing.CAPPED for who in others)
    return f"**> {figure(cap / seconds[AJAR])}×**" if capped else "unknown"
