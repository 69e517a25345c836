"""The warm times as an SVG: a panel of bars for each graph and workload, on one log scale."""

import math
from collections.abc import Iterator
from html import escape

from child import Missing, Timing
from contestants import AJAR, BY_HAND
from results import Row, milliseconds

# Mid tones, which show on white and on dark pages alike.
INK, PEER_COLOUR = "#7b838d", "#4c8fd6"
COLOURS = {AJAR: "#e8702a", BY_HAND: "#8f98a3"}
COLUMNS, MARGIN, LINE = 3, 14, 16
NAME_WIDTH, BAR_WIDTH, VALUE_WIDTH = 76, 170, 54
PANEL_WIDTH = NAME_WIDTH + BAR_WIDTH + VALUE_WIDTH


def svg(rows: list[Row], threads: int, cap: float) -> str:
    times = [timing.warm for row in rows for timing in row.timings().values()] + [cap]
    # The shortest bar must still have a length.
    lowest, highest = math.log10(min(times) / 1.5), math.log10(max(times))
    decades = range(math.floor(lowest), math.ceil(highest) + 1)
    top, panel_height = MARGIN + 2 * LINE, (len(rows[0].outcomes) + 3) * LINE
    width = 2 * MARGIN + COLUMNS * PANEL_WIDTH
    height = top + math.ceil(len(rows) / COLUMNS) * panel_height
    title = f"Warm time in ms, threads = {threads}. Each grid line is a factor of ten."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"',
        f' viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="{INK}">',
        text(MARGIN, MARGIN + 6, title, 'font-size="14"'),
    ]
    for at, row in enumerate(rows):
        x, y = MARGIN + at % COLUMNS * PANEL_WIDTH, top + at // COLUMNS * panel_height
        parts += [
            f'<g transform="translate({x} {y})">',
            *panel(row, decades, cap),
            "</g>",
        ]
    return "\n".join([*parts, "</svg>\n"])


def panel(row: Row, decades: range, cap: float) -> Iterator[str]:
    def length(exponent: float) -> float:
        return BAR_WIDTH * (exponent - decades[0]) / (len(decades) - 1)

    yield text(0, 0, f"{row.workload}, {row.graph}", 'font-weight="bold" font-size="12"')
    for decade in decades:
        line = f"M{NAME_WIDTH + length(decade):.1f} 6v{len(row.outcomes) * LINE}"
        yield f'<path d="{line}" stroke="{INK}" opacity="0.2"/>'
    for at, (who, outcome) in enumerate(row.outcomes.items(), 1):
        y, bar = at * LINE + 2, 0.0
        yield text(NAME_WIDTH - 6, y, who.name, 'text-anchor="end"')
        if isinstance(outcome, Timing) or outcome is Missing.CAPPED:
            seconds, opacity = (outcome.warm, 1) if isinstance(outcome, Timing) else (cap, 0.35)
            bar = length(math.log10(seconds))
            yield (
                f'<rect x="{NAME_WIDTH}" y="{y - 10}" width="{bar:.1f}" height="12"'
                f' fill="{COLOURS.get(who, PEER_COLOUR)}" opacity="{opacity}"/>'
            )
        yield text(NAME_WIDTH + bar + 4, y, milliseconds(outcome, "warm", cap))


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y}" {style}>{escape(content)}</text>'
