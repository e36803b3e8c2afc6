"""One seeded roster in several spellings, and its optimum by enumeration.

A person works early, late or not at all on each day. No early shift follows a late one.
Streaks, working days and hours are limited.
"""

import random
from functools import cache
from itertools import groupby, pairwise, product
from operator import add

from cp_solver.parameters import Parameters

UNROLLED = {"diagrams": Parameters().unrolled_edges, "resources": 0}
PEOPLE = 3
EARLY, LATE, OFF = SHIFTS = 1, 2, 3
HOURS = {EARLY: 2, LATE: 3, OFF: 0}
FAIRNESS = {
    "none": lambda loads: 0,
    "max": lambda loads: 3 * max(loads),
    "spread": lambda loads: 3 * (max(loads) - min(loads)),
    "squares": lambda loads: sum(load * load for load in loads),
}
GRIDS = "integers", "booleans", "tasks"
STYLES = "sums", "clauses", "counters", "regular", "cost diagrams"


class Instance:
    """If it `is_exact`, each task has just one person. Otherwise demands are soft."""

    def __init__(self, seed, *, is_exact, length=5):
        rng = random.Random(seed)
        self.length = length
        self.tasks = list(product(range(length), (EARLY, LATE)))
        self.is_exact = is_exact
        self.fairness = list(FAIRNESS)[seed % len(FAIRNESS)]
        self.streak = rng.choice([2, 3, 3])
        self.days = rng.choice([(3, 4), (2, 4)] if is_exact else [(3, 3), (2, 3), (1, 2)])
        self.most_hours = rng.randint(9, 11) if is_exact else rng.randint(5, 8)
        self.demands = [rng.choice([0, 1, 1, 2]) for _ in self.tasks]
        self.prices = [{task: rng.randint(0, 3) for task in self.tasks} for _ in range(PEOPLE)]
        if rng.random() < 0.4:
            self.prices = self.prices[:1] * PEOPLE

    def allows(self, word):
        streaks = [len(list(run)) for is_off, run in groupby(word, OFF.__eq__) if not is_off]
        return (
            (LATE, EARLY) not in pairwise(word)
            and max(streaks, default=0) <= self.streak
            and self.days[0] <= sum(streaks) <= self.days[1]
            and sum(map(HOURS.get, word)) <= self.most_hours
        )

    def optimum(self):
        """None if there is no roster. Rosters with the same cover and loads count as one."""
        words = [word for word in product(SHIFTS, repeat=self.length) if self.allows(word)]
        covers = [[int(word[day] == shift) for day, shift in self.tasks] for word in words]
        least = {((0,) * len(self.tasks), ()): 0}
        for prices in self.prices:
            before, least = least, {}
            for word, own in zip(words, covers, strict=True):
                price = sum(prices.get(task, 0) for task in enumerate(word))
                load = sum(map(HOURS.get, word))
                for (cover, loads), cost in before.items():
                    key = tuple(map(add, cover, own)), tuple(sorted((*loads, load)))
                    if not self.is_exact or max(key[0]) <= 1:
                        least[key] = min(cost + price, least.get(key, cost + price))
        fairness = FAIRNESS[self.fairness]
        return min(
            (
                cost + fairness(loads) + self._cover_cost(cover)
                for (cover, loads), cost in least.items()
                if not self.is_exact or min(cover) == 1
            ),
            default=None,
        )

    def _cover_cost(self, cover):
        pairs = () if self.is_exact else zip(cover, self.demands, strict=True)
        return sum(max(7 * (demand - count), count - demand) for count, demand in pairs)


@cache
def solved(seed, is_exact):
    instance = Instance(seed, is_exact=is_exact)
    return instance, instance.optimum()


class Spelling:
    def __init__(self, instance, grid, style):
        self._instance, self._style = instance, style
        self._length, self._tasks = instance.length, instance.tasks
        self._declarations, self._constraints, self._costs = [], [], []
        self._cells, self._flags, self._counts = {}, {}, {}
        getattr(self, f"_declare_{grid}")()
        for key, flag in self._flags.items():
            self._counts[key] = self._new("0..1")
            self._post("bool2int", flag, self._counts[key])
        loads = [self._add_row(person, grid) for person in range(PEOPLE)]
        if grid != "tasks":
            self._add_cover()
        self._add_fairness(loads)
        self._declarations.append("var 0..999: objective :: output_var;")
        self._linear("eq", [*self._costs, (-1, "objective")], 0)
        self.text = "\n".join(
            [*self._declarations, *self._constraints, "solve minimize objective;"]
        )

    def _new(self, kind):
        name = f"v{len(self._declarations)}"
        self._declarations.append(f"var {kind}: {name};")
        return name

    def _post(self, predicate, *arguments):
        spelt = (f"[{','.join(map(str, a))}]" if isinstance(a, list) else str(a) for a in arguments)
        self._constraints.append(f"constraint {predicate}({','.join(spelt)});")

    def _linear(self, relation, terms, constant):
        self._post(f"int_lin_{relation}", [w for w, _ in terms], [x for _, x in terms], constant)

    def _named(self, terms, low, high):
        name = self._new(f"{low}..{high}")
        self._linear("eq", [*terms, (-1, name)], 0)
        return name

    def _show(self, kind, names, *shape):
        ranges = ",".join(f"1..{length}" for length in shape)
        self._declarations.append(
            f"array [1..{len(names)}] of var {kind}: x :: output_array([{ranges}])"
            f" = [{','.join(names)}];"
        )

    def _test(self, key, variable, value):
        self._flags[key] = self._new("bool")
        self._post("int_eq_reif", variable, value, self._flags[key])

    def _declare_integers(self):
        self._cells = {
            cell: self._new("1..3") for cell in product(range(PEOPLE), range(self._length))
        }
        self._show("int", list(self._cells.values()), PEOPLE, self._length)
        for cell, shift in product(self._cells, (EARLY, LATE)):
            self._test((*cell, shift), self._cells[cell], shift)

    def _declare_booleans(self):
        self._flags = {(p, *task): self._new("bool") for p in range(PEOPLE) for task in self._tasks}
        self._show("bool", list(self._flags.values()), PEOPLE, self._length, 2)

    def _declare_tasks(self):
        takers = {task: self._new(f"1..{PEOPLE}") for task in self._tasks}
        self._show("int", list(takers.values()), self._length, 2)
        for person, task in product(range(PEOPLE), self._tasks):
            self._test((person, *task), takers[task], person + 1)
        for day in range(self._length):
            self._post("int_ne", takers[day, EARLY], takers[day, LATE])

    def _worked(self, person, days, weights=None):
        return [
            (weights[shift] if weights else 1, self._counts[person, day, shift])
            for day, shift in product(days, (EARLY, LATE))
        ]

    def _add_row(self, person, grid):
        """Returns the name of its hours."""
        instance, style = self._instance, self._style
        for day in range(self._length) if grid == "booleans" else ():
            self._linear("le", self._worked(person, [day]), 1)
        getattr(self, f"_by_{style.replace(' ', '_')}")(person)
        low, high = instance.days
        if style == "counters":
            so_far = []
            for day in range(self._length):
                terms = so_far + self._worked(person, [day])
                so_far = [(1, self._named(terms, low if day == self._length - 1 else 0, high))]
        else:
            self._linear("le", self._worked(person, range(self._length)), high)
            self._linear(
                "le", self._worked(person, range(self._length), {EARLY: -1, LATE: -1}), -low
            )
        if style != "cost diagrams":
            prices = instance.prices[person].items()
            self._costs += [(price, self._counts[person, *task]) for task, price in prices if price]
        return self._named(self._worked(person, range(self._length), HOURS), 0, instance.most_hours)

    def _windows(self):
        size = self._instance.streak + 1
        return [range(start, start + size) for start in range(self._length - size + 1)]

    def _by_sums(self, person):
        for day in range(1, self._length):
            pair = self._counts[person, day - 1, LATE], self._counts[person, day, EARLY]
            self._linear("le", [(1, count) for count in pair], 1)
        for window in self._windows():
            self._linear("le", self._worked(person, window), self._instance.streak)

    def _successions_and_work(self, person):
        for day in range(1, self._length):
            pair = [self._flags[person, day - 1, LATE], self._flags[person, day, EARLY]]
            self._post("bool_clause", [], pair)
        works = [self._new("bool") for _ in range(self._length)]
        for day, flag in enumerate(works):
            self._post("array_bool_or", [self._flags[person, day, s] for s in (EARLY, LATE)], flag)
        return works

    def _by_clauses(self, person):
        works = self._successions_and_work(person)
        for window in self._windows():
            self._post("bool_clause", [], [works[day] for day in window])

    def _by_counters(self, person):
        before = []
        for works in self._successions_and_work(person):
            streak, goes_on, rests = (
                self._new(kind) for kind in (f"0..{self._instance.streak}", "bool", "bool")
            )
            weights = [1, -1][: 1 + len(before)]
            self._post("int_lin_eq_reif", weights, [streak, *before], 1, goes_on)
            self._post("int_eq_reif", streak, 0, rests)
            self._post("bool_clause", [goes_on], [works])
            self._post("bool_clause", [rests, works], [])
            before = [streak]

    def _word(self, person):
        for day in range(self._length):
            if (person, day) not in self._cells:
                cell = self._cells[person, day] = self._new("1..3")
                terms = self._worked(person, [day], {EARLY: OFF - EARLY, LATE: OFF - LATE})
                self._linear("eq", [*terms, (1, cell)], OFF)
        return [self._cells[person, day] for day in range(self._length)]

    def _automata(self):
        """For the successions and for the streaks."""
        most = self._instance.streak
        onward = [*range(2, most + 2), 0]
        return [1, 2, 1, 0, 2, 1], [x for state in onward for x in (state, state, 1)]

    def _by_regular(self, person):
        for moves in self._automata():
            states = len(moves) // 3
            self._post("mddsat_regular", self._word(person), states, 1, 3, moves, 1, f"1..{states}")

    def _by_cost_diagrams(self, person):
        """Each automaton also counts the days, and has the prices of one shift."""
        prices, word = self._instance.prices[person], self._word(person)
        for priced, own in zip((EARLY, LATE), self._automata(), strict=True):
            size, moves, costs = len(own) // 3, [], []
            for day, place in product(range(self._length), range(len(own))):
                moves.append(own[place] and own[place] + size * ((day + 1) % self._length))
                costs.append(prices[day, priced] if SHIFTS[place % 3] == priced else 0)
            states, cost = size * self._length, self._new("0..99")
            self._post("mddsat_cost_regular", word, states, 3, moves, 1, f"1..{size}", costs, cost)
            self._costs.append((1, cost))

    def _add_cover(self):
        for task, demand in zip(self._tasks, self._instance.demands, strict=True):
            terms = [(1, self._counts[person, *task]) for person in range(PEOPLE)]
            if self._instance.is_exact:
                self._linear("eq", terms, 1)
                continue
            under, over = self._new("0..3"), self._new("0..3")
            if self._style in ("sums", "regular"):
                self._linear("eq", [*terms, (1, under), (-1, over)], demand)
            else:
                for sign, excess in ((-1, under), (1, over)):
                    gap = self._new("-3..3")
                    self._linear("eq", [*terms, (-sign, gap)], demand)
                    self._post("int_max", gap, 0, excess)
            self._costs += [(7, under), (1, over)]

    def _add_fairness(self, loads):
        fairness = self._instance.fairness
        for load in loads if fairness == "squares" else ():
            self._costs.append((1, self._new("0..225")))
            self._post("int_times", load, load, self._costs[-1][1])
        for sign in {"max": [1], "spread": [1, -1]}.get(fairness, ()):
            end = self._new("0..15")
            self._costs.append((3 * sign, end))
            if self._style in ("sums", "counters"):
                for load in loads:
                    self._linear("le", [(sign, load), (-sign, end)], 0)
            else:
                self._post(f"array_int_{'maximum' if sign > 0 else 'minimum'}", end, loads)
