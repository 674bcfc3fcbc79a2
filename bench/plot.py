"""Draws files solved against time, as SVG that reads on a light or a dark page."""

from __future__ import annotations

import math

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 380, 60, 130, 20, 50
COLOURS = ["#1b9e77", "#d95f02", "#7570b3"]
SHORTEST = 0.0003


def solved_against_time(times: dict[str, list[float]], files: int, timeout: float) -> str:
    def x(seconds: float) -> float:
        share = math.log(max(seconds, SHORTEST) / SHORTEST) / math.log(timeout / SHORTEST)
        return LEFT + min(share, 1) * (WIDTH - LEFT - RIGHT)

    def y(count: float) -> float:
        return HEIGHT - BOTTOM - count / files * (HEIGHT - TOP - BOTTOM)

    def label(across: float, down: float, text: str, anchor: str = "middle", colour: str = "#808080") -> str:
        return f'<text x="{across:.0f}" y="{down:.0f}" text-anchor="{anchor}" fill="{colour}">{text}</text>'

    parts = []
    for seconds, text in [(0.001, "1 ms"), (0.01, "10 ms"), (0.1, "100 ms"), (1, "1 s"), (10, "10 s")]:
        if seconds <= timeout:
            parts.append(f'<path d="M{x(seconds):.0f} {TOP}V{y(0):.0f}" stroke="#8884"/>')
            parts.append(label(x(seconds), y(0) + 18, text))
    for count in (round(files * step / 5) for step in range(6)):
        parts.append(f'<path d="M{LEFT} {y(count):.0f}H{x(timeout):.0f}" stroke="#8884"/>')
        parts.append(label(LEFT - 8, y(count) + 4, str(count), "end"))
    parts.append(label((LEFT + x(timeout)) / 2, HEIGHT - 8, "files solved within this time each"))
    lowest = 0.0
    ranked = sorted(times.items(), key=lambda item: -len(item[1]))
    for (name, solved), colour in zip(ranked, COLOURS, strict=False):
        steps = "".join(
            f"H{x(seconds):.1f}V{y(count):.1f}" for count, seconds in enumerate(sorted(solved), 1)
        )
        line = f"M{LEFT} {y(0):.0f}{steps}H{x(timeout):.0f}"
        parts.append(f'<path d="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>')
        lowest = max(y(len(solved)) + 4, lowest + 16)
        parts.append(label(x(timeout) + 8, lowest, f"{name} ({len(solved)})", "start", colour))
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}"'
    return "\n".join([f'<svg {frame} font-family="sans-serif" font-size="13">', *parts, "</svg>\n"])
