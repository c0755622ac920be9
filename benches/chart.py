"""Draws speed-ups as an SVG bar chart."""

from collections.abc import Mapping, Sequence

COLOURS = ("#2166ac", "#92c5de", "#bababa")
LEFT, TOP, WIDTH, BAR, GAP = 130, 50, 520, 8, 8


def draw(series: Sequence[str], rows: Mapping[str, Sequence[float]]) -> str:
    """Each row has one value for each of the series."""
    most = int(max(max(values) for values in rows.values())) + 1
    scale, step = WIDTH / most, BAR * len(series) + GAP
    bottom = TOP + step * len(rows)
    shapes = ['<rect width="100%" height="100%" fill="white"/>']

    def bar(x: float, y: float, width: float, colour: str) -> None:
        shapes.append(f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR}" fill="{colour}"/>')

    def label(x: float, y: float, text: str, anchor: str = "start") -> None:
        shapes.append(f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{text}</text>')

    label(LEFT, 16, "Times as fast as glibc")
    for index, name in enumerate(series):
        bar(LEFT + 150 * index, 28, BAR, COLOURS[index])
        label(LEFT + 150 * index + 14, 36, name)
    for row, (name, values) in enumerate(rows.items()):
        label(LEFT - 8, TOP + step * row + 16, name, "end")
        for index, value in enumerate(values):
            bar(LEFT, TOP + step * row + BAR * index, value * scale, COLOURS[index])
    for tick in range(1, most + 1):
        x, opacity = LEFT + tick * scale, 1 if tick == 1 else 0.1
        shapes.append(f'<path d="M{x:.1f} {TOP - 4}V{bottom}" stroke="black" opacity="{opacity}"/>')
        label(x, bottom + 14, str(tick), "middle")
    size = f'width="{LEFT + WIDTH + 20}" height="{bottom + 24}"'
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    )
    return "\n".join([start, *shapes, "</svg>\n"])
