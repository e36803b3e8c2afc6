"""The suite's MiniZinc models, constraint for constraint. They have no search annotations."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from benchmarks.python_api.data import Data
from mddsat import IntExpr, Model, ValueSet, from_dfa, from_regex

Grid = list[list[IntExpr]]


def _grid(model: Model, rows: int, columns: int, values: int) -> Grid:
    return [[model.int_var(range(1, values + 1)) for _ in range(columns)] for _ in range(rows)]


def _follow_rules(model: Model, data: Data, grid: Grid, values: int) -> None:
    domains = [ValueSet.interval(1, values)] * len(grid[0])
    legal = from_dfa(
        data["next_state"], 1, data["accepting"], domains, symbols=range(1, values + 1)
    )
    for number, row in enumerate(grid, 1):
        model.add_diagram(legal, row, name=f"rules of row {number}")


def _cover(model: Model, grid: Grid, demands: Sequence[Sequence[int]]) -> None:
    for column, wanted in enumerate(demands):
        for value, least in enumerate(wanted, 1):
            present = sum(row[column] == value for row in grid)
            model.add(present >= least, name=f"cover of {value} in column {column + 1}")


def nurse(model: Model, data: Data) -> Grid:
    shifts = data["n_shifts"]
    roster = _grid(model, data["n_nurses"], data["sched_period"], shifts + 1)
    _follow_rules(model, data, roster, shifts + 1)
    _cover(model, roster, data.rows("nurses_coverage", shifts))
    return roster


def nurse_rules(model: Model, data: Data) -> Grid:
    roster = _grid(model, data["n_nurses"], data["sched_period"], 4)
    forward = from_regex("(1* 2* 3* 4)* 1* 2* 3*", [ValueSet.interval(1, 4)] * data["sched_period"])
    windows = list(zip(data["least"], data["most"], data["window"], strict=True))
    for row in roster:
        model.add_diagram(forward, row)
        for value, (least, most, window) in enumerate(windows, 1):
            model.add_sliding_sum(least, most, window, [day == value for day in row])
    _cover(model, roster, data.rows("nurses_coverage", data["n_shifts"]))
    return roster


def shift(model: Model, data: Data) -> Grid:
    activities = data["n_activities"]
    demand = data.rows("demand", activities)
    busy = [slot for slot, wanted in enumerate(demand) if any(wanted)]
    opens, closes = busy[0], busy[-1] + 1
    plan = _grid(model, data["n_workers"], data["n_slots"], activities + 3)
    _follow_rules(model, data, plan, activities + 3)
    for row in plan:
        for slot in row[:opens] + row[closes:]:
            model.add(slot > activities)
    _cover(model, plan, demand)
    for upper, lower in pairwise(plan):
        model.add_lex_order(upper, lower)
    worked = sum(slot <= activities for row in plan for slot in row[opens:closes])
    model.add(worked >= sum(data["demand"]))
    model.minimize(worked)
    return plan


def _blocks(shortest: int, longest: int, rest: int, off: int) -> Iterator[tuple[int, int, int]]:
    """The transitions for the lengths of blocks, with the states of employee.mzn."""
    rested = 2 * longest + rest
    for state in range(1, rested + 2):
        if state > rested:
            at_work, at_rest = longest + 1, rested
        elif state > 2 * longest:
            at_work, at_rest = int(state == rested), min(state + 1, rested)
        else:
            at_work = state + 1 if state % longest else 0
            at_rest = 2 * longest + 1 if state >= shortest else 0
        targets = [at_work] * (off - 1) + [at_rest]
        yield from ((state, value, to) for value, to in enumerate(targets, 1) if to)


def employee(model: Model, data: Data) -> Grid:
    days, shifts = data["days"], data["shifts"]
    off, values = shifts + 1, range(1, shifts + 2)
    x = _grid(model, data["staff"], days, off)
    banned: list[list[int]] = [*data["cannot_follow"], []]
    succession = [(s, t, t) for s in values for t in values if t not in banned[s - 1]]
    for e, (row, limits) in enumerate(zip(x, data.rows("max_shifts", shifts), strict=True)):
        model.add_automaton(row, off, values, succession)
        shortest, longest, rest = (data[name][e] for name in ("min_run", "max_run", "min_rest"))
        start = 2 * longest + rest + 1
        model.add_automaton(row, start, range(1, start), _blocks(shortest, longest, rest, off))
        for day in data["days_off"][e]:
            model.add(row[day - 1] == off)
        for s, most in enumerate(limits, 1):
            model.add(sum(day == s for day in row) <= most)
        minutes = sum(m * (day == s) for day in row for s, m in enumerate(data["minutes"], 1))
        model.add(minutes >= data["min_minutes"][e])
        model.add(minutes <= data["max_minutes"][e])
        weekends = sum((row[d - 1] != off) | (row[d] != off) for d in range(6, days, 7))
        model.add(weekends <= data["max_weekends"][e])
    penalties = []
    cover = zip(data["demand"], data["under_weight"], data["over_weight"], strict=True)
    for place, (wanted, under, over) in enumerate(cover):
        day, s = divmod(place, shifts)
        n = sum(row[day] == s + 1 for row in x)
        penalties += [under * model.max([0, wanted - n]), over * model.max([0, n - wanted])]
    penalties += [w * (x[e - 1][d - 1] != s) for e, d, s, w in data.rows("on_request", 4)]
    penalties += [w * (x[e - 1][d - 1] == s) for e, d, s, w in data.rows("off_request", 4)]
    model.minimize(sum(penalties))
    return x


MODELS: dict[str, tuple[Callable[[Model, Data], Grid], str]] = {
    "nurse": (nurse, "roster"),
    "nurse_rules": (nurse_rules, "roster"),
    "shift": (shift, "plan"),
    "employee": (employee, "x"),
}
"""For each family, its model and the name that MiniZinc has for the grid."""
