"""The results as Markdown."""

from child import Missing
from contestants import AJAR, BY_HAND, Contest, Contestant
from results import Row, figure, milliseconds

STARTS = {"warm": "Warm", "cold": "With index building"}


def report(contest: Contest, rows: list[Row], threads: int, cap: float) -> str:
    parts, everyone = [], contest.everyone()
    for start, title in STARTS.items():
        parts += [f"{title}, in ms, with threads = {threads}:", table(contest, rows, start, cap)]
    parts.append(
        "A speed-up is the other's time over ajar's: below 1, ajar loses."
        f" A dash marks {contest.dash_means}."
    )
    if threads > 1:
        limits = (f"{who.name}: {who.thread_limit}" for who in everyone if who.thread_limit)
        parts.append(f"Limits on threads. {'; '.join(limits)}.")
    parts.append(f"Versions: {', '.join(v for who in everyone for v in who.versions())}.")
    return "\n\n".join(parts)


def table(contest: Contest, rows: list[Row], start: str, cap: float) -> str:
    names = [who.name for who in (AJAR, *contest.peers)]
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
        for group in (contest.peers, [BY_HAND]):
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
