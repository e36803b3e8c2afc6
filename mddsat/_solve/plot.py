"""Objective and bound over time, as an SVG picture."""

from collections.abc import Sequence

from mddsat._solve.result import Point

_LEFT, _RIGHT, _TOP, _BOTTOM = 90, 620, 30, 170
_LINE = 14  # the height of a label


def plot(history: Sequence[Point]) -> str:
    """Empty if the model has no objective. A value holds until the next, so the lines are steps."""
    objectives = [(p.seconds, p.objective) for p in history if p.objective is not None]
    bounds = [(p.seconds, p.bound) for p in history if p.bound is not None]
    if not objectives:
        return ""
    # An early bound may lie far off, and would flatten the rest. It is drawn on the picture's edge.
    numbers = [number for _, number in objectives + bounds[-1:]]
    low, high, end = min(numbers), max(numbers), history[-1].seconds
    reach = max(high - low, abs(high), 1)
    numbers += [number for _, number in bounds if low - reach <= number <= high + reach]
    low, high = min(numbers), max(numbers)

    def x(seconds: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * seconds / (end or 1)

    def y(number: float) -> float:
        share = (number - low) / (high - low) if high > low else 0.5
        return _BOTTOM - (_BOTTOM - _TOP) * min(max(share, 0), 1)

    def steps(series: list[tuple[float, float]], name: str) -> str:
        if not series:
            return ""
        places = [(x(t), y(n)) for t, n in series]
        path = "".join(f"H{across:.1f}V{down:.1f}" for across, down in places[1:])
        return f'<path class="{name}" d="M{places[0][0]:.1f} {places[0][1]:.1f}{path}h4"/>'

    found = {number: seconds for seconds, number in reversed(objectives)}  # when each came first
    dots = "".join(f'<circle cx="{x(t):.1f}" cy="{y(n):.1f}" r="3"/>' for n, t in found.items())
    last = objectives[-1][1]
    is_apart = _TOP + _LINE < y(last) < _BOTTOM - _LINE
    ticks = "".join(
        f'<text x="{_LEFT - 6}" y="{y(number) + 4:.0f}" text-anchor="end">{number}</text>'
        for number in sorted({low, high, *([last] if is_apart else [])})
    )
    return f"""<svg viewBox="0 0 640 195" role="img" aria-label="Objective and bound over time">
<path class="axis" d="M{_LEFT} {_TOP}V{_BOTTOM + 5}H{_RIGHT}"/>{ticks}
<text x="{_LEFT}" y="190">0 s</text><text x="{_RIGHT}" y="190" text-anchor="end">{end:.2f} s</text>
<path class="objective" d="M{_LEFT} 10h24"/><text x="{_LEFT + 30}" y="14">objective</text>
<path class="bound" d="M{_LEFT + 110} 10h24"/><text x="{_LEFT + 140}" y="14">bound</text>
{steps(objectives, "objective")}{steps(bounds, "bound")}{dots}
</svg>"""
