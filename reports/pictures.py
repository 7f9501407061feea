"""Small SVG pictures. They hold numbers and shapes only, and tell things apart by shape as well as colour."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import atan2, degrees, log10

from markupsafe import Markup, escape

from walkcheck.conjectures.claims.results import Exclusion, Grid
from walkcheck.oracle.model import Point


def _svg(width: float, height: float, label: str, parts: list[str]) -> Markup:
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    return Markup(f'<svg {size} role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>')


def _line(kind: str, *points: tuple[float, float]) -> str:
    return f'<polyline class="{kind}" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>'


def _dot(kind: str, x: float, y: float, radius: float) -> str:
    return f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>'


def _text(x: float, y: float, text: object, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _arrow(start: tuple[float, float], end: tuple[float, float]) -> str:
    angle = degrees(atan2(end[1] - start[1], end[0] - start[0]))
    place = f"translate({end[0]:.1f} {end[1]:.1f}) rotate({angle:.0f})"
    head = f'<path class="ink" d="M1 0L-5 3L-5 -3z" transform="{place}"/>'
    return _line("stroke", start, end) + head


def step_set(steps: Sequence[Point], weights: Sequence[str] = ()) -> Markup:
    """A third coordinate is drawn obliquely, and further ones are left out."""
    flat = [(x + 0.45 * z, y + 0.35 * z) for x, y, z in ((*step, 0, 0)[:3] for step in steps)]
    labels = {point: f"×{count}" * (count > 1) for point, count in Counter(flat).items()}
    labels |= {point: w if len(w) < 7 else f"{w[:5]}…" for point, w in zip(flat, weights, strict=False)}
    centre = (62, 38) if weights else (28, 28)
    scale, parts = 20 / max(1, *(abs(c) for point in flat for c in point)), [_dot("ink", *centre, 2)]
    for (x, y), label in list(labels.items())[:100]:
        end = centre[0] + scale * x, centre[1] - scale * y
        parts.append(_arrow(centre, end) if x or y else _dot("stroke", *centre, 6))
        if weights:
            anchor, side = ("start", 4) if x > 0 else ("end", -4) if x < 0 else ("middle", 0)
            rise = 4 if y > 0 else -12 if y < 0 else -4 if x else 9
            parts.append(_text(end[0] + side, end[1] - rise, label, anchor))
        elif label:
            parts.append(_text(end[0], end[1] - 8 if end[1] > 16 else end[1] + 14, label))
    description = f"The steps {' '.join(str(tuple(step)) for step in steps[:30])}"
    return _svg(2 * centre[0], 2 * centre[1], description, parts)


def region(grid: Grid) -> Markup:
    """Shaded where walks may go, with a dot where a weight applies and a ring at the start."""
    unit, columns, rows = 7, max(map(len, grid.rows), default=0), len(grid.rows)
    width, height = columns * unit, rows * unit

    def place(i: float, j: float) -> tuple[float, float]:
        return (i + 0.5) * unit, height - (j + 0.5) * unit

    marks = [(i, j, mark) for j, row in enumerate(grid.rows) for i, mark in enumerate(row) if mark != " "]
    squares = "".join(f"M{i * unit} {height - j * unit}h{unit}v-{unit}h-{unit}z" for i, j, _ in marks)
    x, y = place(-grid.first[0], -grid.first[1])
    parts = [f'<path class="shade" d="{squares}"/>', _line("axis", (0, y), (width, y))]
    parts += [_line("axis", (x, 0), (x, height)), _dot("stroke", *place(columns // 2, rows // 2), 2.8)]
    parts += [_dot("ink", *place(i, j), 1.2) for i, j, mark in marks if mark == "x"]
    return _svg(width, height, "The region around the start", parts)


def walk_pictures(paths: Sequence[Sequence[Point]]) -> list[Markup]:
    """Walks on a line are drawn against time. Each step is nudged, so that retraced ones stay visible."""
    planar = [[(t, p[0]) if len(p) == 1 else (p[0], p[1]) for t, p in enumerate(path)] for path in paths]
    left, bottom = (min(0, *(point[axis] for path in planar for point in path)) for axis in (0, 1))
    planar = [[(x - left, y - bottom) for x, y in path] for path in planar]
    right, top = (max(1, *(point[axis] for path in planar for point in path)) for axis in (0, 1))
    unit = min(34, 150 / max(right, top))
    height, pictures = top * unit + 26, []
    for path, points in zip(planar, paths, strict=True):
        nudge = min(3, 10 / len(path))
        at = [
            (10 + x * unit + nudge * t, height - 10 - y * unit - nudge * t * (t % 2))
            for t, (x, y) in enumerate(path)
        ]
        x0, y0 = 10 - left * unit, height - 10 + bottom * unit
        parts = [_line("axis", (x0, 4), (x0, height - 10)), _line("axis", (10, y0), (right * unit + 22, y0))]
        parts += [_arrow(*pair) for pair in pairwise(at)] + [_dot("ink", *at[0], 3)]
        shown = ((t, p[0]) if len(p) == 1 else tuple(p) for t, p in enumerate(points))
        pictures.append(_svg(right * unit + 26, height, "A walk through " + " ".join(map(str, shown)), parts))
    return pictures


def domain_grid(grid: Grid) -> Markup:
    unit, columns, rows = 9, max(map(len, grid.rows), default=0), len(grid.rows)
    left, bottom = 26, 6 + rows * unit
    marks: dict[str, list[str]] = {"+": [], "x": [], "?": []}
    shapes = {"+": "m-1.5 -1.5h3v3h-3z", "x": "m-3 -3l6 6m0 -6l-6 6", "?": "m0 -3l3 6h-6z"}
    for j, row in enumerate(grid.rows):
        for i, mark in enumerate(row):
            if mark in marks:
                marks[mark].append(f"M{left + (i + 0.5) * unit} {bottom - (j + 0.5) * unit}{shapes[mark]}")
    parts = [
        f'<path class="{kind}" d="{"".join(marks[mark])}"/>'
        for mark, kind in (("+", "pass"), ("x", "fail"), ("?", "stroke"))
    ]
    width, (x, y) = max(columns * unit, 50), grid.first
    parts += [
        _line("axis", (left, 4), (left, bottom), (left + width, bottom)),
        _text(left + 4, bottom + 13, x),
        _text(left + width + 4, bottom + 13, f"{grid.variables[0]} = {x + columns - 1}", "end"),
        _text(left - 4, bottom - 1, y, "end"),
        _text(left - 4, 14, y + rows - 1, "end") * (rows > 2),
        _text(left - 4, bottom / 2 + 8, grid.variables[1], "end") * (rows > 5),
    ]
    return _svg(
        left + width + 8,
        bottom + 18,
        f"Where the claim holds and fails, over {' and '.join(grid.variables)}",
        parts,
    )


def convergence(ratios: Sequence[tuple[int, float]]) -> Markup:
    """Left over right against n. The scale is logarithmic if the ratio runs away."""
    values = [ratio for _, ratio in ratios]
    logarithmic = min(values) > 0 and max(*values, 1) > 50 * min(*values, 1)
    heights, one = [log10(value) if logarithmic else value for value in values], 0.0 if logarithmic else 1.0
    low, high, last = min(*heights, one), max(*heights, one), max(1, ratios[-1][0])

    def place(n: float, height: float) -> tuple[float, float]:
        return 52 + 230 * n / last, 108 - 96 * (height - low) / ((high - low) or 1)

    parts = [_line("axis", (52, 6), (52, 114), (286, 114)), _line("target", place(0, one), place(last, one))]
    parts += [_dot("ink", *place(n, height), 1.3) for (n, _), height in zip(ratios, heights, strict=True)]
    for height in {one, *(h for h in (low, high) if abs(h - one) > (high - low) / 8)}:
        parts.append(
            _text(48, place(0, height)[1] + 4, f"{10**height if logarithmic else height:.3g}", "end")
        )
    return _svg(
        292, 132, "The ratio of the two sides against n", [*parts, _text(286, 128, f"n = {last}", "end")]
    )


def staircase(excluded: Sequence[Exclusion], found: tuple[int, int] | None) -> Markup:
    corners = [(corner.order, corner.degree) for corner in excluded]
    right, top = (max(point[axis] for point in [*corners, found or (1, 1), (1, 1)]) + 1 for axis in (0, 1))

    def place(order: float, degree: float) -> tuple[float, float]:
        return 34 + 230 * (order - 0.5) / right, 114 - 96 * (degree + 0.5) / (top + 0.5)

    outline, order = [place(0.5, -0.5)], 0.5
    for corner in corners:
        outline += [place(order, corner[1] + 0.5), place(order := corner[0] + 0.5, corner[1] + 0.5)]
    parts = [_line("area", *outline, place(order, -0.5)), _line("axis", (34, 6), (34, 114), (270, 114))]
    parts += [_text(30, place(1, top - 1)[1] + 4, top - 1, "end"), _text(38, 10, "degree", "start")]
    parts += [_text(place(right - 1, 0)[0], 128, right - 1), _text(38, 128, "order", "start")]
    if found:
        x, y = place(*found)
        parts += [_dot("ink", x, y, 4), _text(x + 7, y - 5, f"({found[0]}, {found[1]})", "start")]
    return _svg(300, 132, "The orders and degrees that were excluded", parts)
