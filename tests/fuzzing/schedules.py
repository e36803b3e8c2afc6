"""Random schedules: rows under the rules of a few contracts, linked by demands and an objective."""

import random
from itertools import pairwise, product

from tests.fuzzing.oracle import TooLarge, assignments
from tests.fzn_backend.random_models import Call, RandomModel


class _Part:
    """Some variables and calls, and the terms that they offer to the objective."""

    def __init__(self, name):
        self.name = name
        self.domains, self.calls, self.terms = {}, [], []
        self.definitions = []  # the calls that give a helper its value, and rule out nothing

    def new(self, domain, letter="h"):
        name = f"{letter}{self.name}_{len(self.domains)}"
        self.domains[name] = domain
        return name

    def post(self, predicate, *arguments):
        self.calls.append(Call(predicate, arguments))

    def define(self, predicate, *arguments):
        self.post(predicate, *arguments)
        self.definitions.append(self.calls[-1])

    def truth(self, predicate, *arguments):
        flag = self.new((0, 1), "b")
        self.define(predicate + "_reif", *arguments, flag)
        return flag

    def number(self, flag):
        number = self.new((0, 1))
        self.define("bool2int", flag, number)
        return number

    def total(self, weights, names, domain):
        total = self.new(domain)
        terms = [
            [a * value for value in self.domains[x]] for a, x in zip(weights, names, strict=True)
        ]
        has_room = all(sum(map(extreme, terms)) in domain for extreme in (min, max))
        (self.define if has_room else self.post)("int_lin_eq", [*weights, -1], [*names, total], 0)
        return total

    def model(self):
        return RandomModel(self.domains, self.calls, [], "satisfy", None, "")


class _Row(_Part):
    """Rows with one contract draw the same random numbers, and so have the same rules."""

    def __init__(self, name, contract, days, shifts):
        super().__init__(name)
        rng = self._rng = random.Random(contract)
        self._shifts = shifts
        self.word, self.flags, self.counts = [], {}, {}
        add_day = rng.choice([self._integer_day] * 3 + [self._boolean_day])
        for day in range(days):
            add_day(day, rng.choice([shifts] * 18 + [shifts[1:], shifts[-1:]]))
        automata = [self._regular, self._regular, self._costed, self._nfa, self._tables]
        others = [self._sliding, self._counted, self._hours, self._pattern, self._soft, self._pair]
        for rule in [rng.choice(automata), *rng.choices(others + automata, k=rng.randint(0, 3))]:
            rule()

    def _integer_day(self, day, domain):
        self.word.append(self.new(domain, "x"))
        for shift in self._shifts:
            self.flags[day, shift] = self.truth("int_eq", self.word[day], shift)
            self.counts[day, shift] = self.number(self.flags[day, shift])

    def _boolean_day(self, day, domain):
        for shift in self._shifts:
            self.flags[day, shift] = self.new((0, 1), "b")
            self.counts[day, shift] = self.number(self.flags[day, shift])
        counts = [self.counts[day, shift] for shift in self._shifts]
        self.post(self._rng.choice(["int_lin_eq", "int_lin_le"]), [1] * len(counts), counts, 1)
        self.word.append(self.new(domain, "x"))
        self.post("int_lin_eq", [*self._shifts, -1], [*counts, self.word[day]], 0)

    def _stretch(self):
        word = self.word
        return self._rng.choice(
            [word] * 6 + [word[1:], word[::-1], word + word[:1], word + word[:2], [2, *word]]
        )

    def _moves(self):
        states = self._rng.randint(2, 4)
        targets = [0, *range(1, states + 1), *range(1, states + 1)]
        moves = self._rng.choices(targets, k=states * len(self._shifts))
        return states, moves, frozenset(range(self._rng.choice([1, 1, 2]), states + 1))

    def _automaton(self):
        states, moves, accepting = self._moves()
        return self._stretch(), states, 1, len(self._shifts), moves, 1, accepting

    def _regular(self):
        self.post("mddsat_regular", *self._automaton())

    def _nfa(self):
        *frame, moves, start, accepting = self._automaton()
        sets = [frozenset({move, self._rng.choice([0, 0, 1])} - {0}) for move in moves]
        self.post("mddsat_regular_nfa", *frame, sets, start, accepting)

    def _costed(self):
        rng = self._rng
        word, states, _, last, moves, start, accepting = self._automaton()
        costs = [rng.choice([-1, 0, 0, 1, 1, 2]) for _ in moves]
        total = self.new(rng.choice([range(-2, 7), range(1, 5), (0, 2, 3, 5)]))
        self.post("mddsat_cost_regular", word, states, last, moves, start, accepting, costs, total)
        self.terms.append(total)

    def _tables(self):
        pairs = list(product(self._shifts, repeat=2))
        allowed = self._rng.sample(pairs, len(pairs) - self._rng.randint(1, len(self._shifts) - 1))
        for pair in pairwise(self._stretch()):
            self.post("mddsat_table_int", list(pair), list(sum(allowed, ())))

    def _indicators(self):
        shift = self._rng.choice(self._shifts)
        return [self.counts[day, shift] for day in range(len(self.word))]

    def _sliding(self):
        rng = self._rng
        size = rng.randint(2, 4)
        if rng.random() < 0.3:
            self.post("mddsat_sliding_sum", size + 1, 2 * size + 1, size, self._stretch())
        else:
            low = rng.randint(0, 1)
            self.post("mddsat_sliding_sum", low, rng.randint(1, 2), size, self._indicators())

    def _counted(self):
        rng = self._rng
        relation = rng.choice(["eq", "at_most", "at_least"])
        number = rng.choice([1, 2, 0]) or self.new(range(1, 4))
        self.post(f"mddsat_count_{relation}", self._stretch(), rng.choice(self._shifts), number)
        self.terms += [number] * (type(number) is str)

    def _hours(self):
        rng = self._rng
        lengths = [rng.randint(-1, 3) for _ in self._shifts]
        hours = [self.new(range(-1, 4)) for _ in self.word]
        for cell, hour in zip(self.word, hours, strict=True):
            self.define("array_int_element", cell, lengths, hour)
        typical = sum(rng.choices(lengths, k=len(hours)))
        if rng.random() < 0.5:
            self.post(f"int_lin_{rng.choice(['le', 'ne', 'eq'])}", [1] * len(hours), hours, typical)
        else:
            self.terms.append(self.total([1] * len(hours), hours, range(typical - 2, typical + 25)))

    def _pattern(self):
        first, second = self._rng.choices(self._shifts, k=2)
        is_forbidden, gap = self._rng.random() < 0.6, self._rng.randint(1, 2)
        for day in range(gap, len(self.word)):
            before, after = self.flags[day - gap, first], self.flags[day, second]
            self.post(
                "bool_clause", *(([], [before, after]) if is_forbidden else ([after], [before]))
            )

    def _soft(self):
        if self._rng.random() < 0.5:
            flag = self.truth("mddsat_regular", *self._automaton())
        else:
            flag = self.truth("int_lin_le", [1] * len(self.word), self._indicators(), 1)
        self.terms.append(self.number(flag))

    def _pair(self):
        self.post(self._rng.choice(["int_ne", "int_le", "int_eq"]), *self._rng.sample(self.word, 2))


class Schedule(_Part):
    """`blocks` has what each row can be alone. Demands are set near those of a random roster."""

    def __init__(self, rng, size, days):
        super().__init__("s")
        self._rng = rng
        self._shifts = range(1, rng.choice([2, 3, 3, 3]) + 1)
        contracts = [self._contract(days) for _ in range(rng.choice([1, 1, 2, size]))]
        self._rows, self.blocks, self._typical = [], [], {}
        for index in range(size):
            contract, lives = contracts[index % len(contracts)]
            row = _Row(index, contract, days, self._shifts)
            self._rows.append(row)
            self.blocks.append((list(row.domains), lives))
            self._typical.update(zip(row.domains, rng.choice(lives), strict=True))
            self.domains |= row.domains
            self.calls += row.calls
            self.definitions += row.definitions
        demands = rng.choices(
            [self._sum, self._sum, self._count, self._cardinality, self._clause], k=2
        )
        for day in range(days):
            for demand in demands[: rng.choice([1, 1, 2])]:
                demand(day, rng.choice(self._shifts))
        extras = [
            self._ordered,
            self._fair,
            self._shortfall,
            self._column_rule,
            self._distinct,
            self._missed,
            self._deviation,
        ]
        for extra in rng.choices(extras, k=rng.choice([0, 1, 2, 3])):
            extra()

    def _contract(self, days):
        while True:
            contract = self._rng.randrange(10**9)
            try:
                lives = assignments(_Row(0, contract, days, self._shifts).model())
            except TooLarge:
                continue
            if len(lives) >= 3:
                return contract, [tuple(life.values()) for life in lives]

    def _near(self, weights, names):
        typical = sum(weight * self._typical[x] for weight, x in zip(weights, names, strict=True))
        return typical + self._rng.choice([0] * 12 + [1, -1])

    def _column(self, day):
        return [row.word[day] for row in self._rows]

    def _staff(self, day, shift):
        return [row.counts[day, shift] for row in self._rows]

    def _demand(self, day, shift):
        return self._near([1] * len(self._rows), self._staff(day, shift))

    def _sum(self, day, shift):
        rng = self._rng
        names = rng.choice([self._staff(day, shift)] * 5 + [self._column(day)])
        choices = rng.choice([[-1], [-1], [-1], [1], [-1, -2], [-3, -1, 0, 2]])
        weights = rng.choices(choices, k=len(names))
        relation = rng.choice(["le", "le", "le", "eq"])
        self.post(f"int_lin_{relation}", weights, names, self._near(weights, names))

    def _count(self, day, shift):
        relation = self._rng.choice(["eq", "at_most", "at_least"])
        self.post(f"mddsat_count_{relation}", self._column(day), shift, self._demand(day, shift))

    def _cardinality(self, day, _):
        cover = list(self._shifts[1:])
        lows = [self._demand(day, shift) - self._rng.choice([0, 0, 1]) for shift in cover]
        highs = [low + self._rng.randint(1, 3) for low in lows]
        self.post("mddsat_global_cardinality_low_up", self._column(day), cover, lows, highs)

    def _clause(self, day, shift):
        self.post("bool_clause", [row.flags[day, shift] for row in self._rows], [])

    def _ordered(self):
        for above, below in pairwise(self._column(0)):
            self.post("int_le", above, below)

    def _fair(self):
        loads = [self.total([1] * len(row.word), row.word, range(40)) for row in self._rows]
        self.terms.append(self.new(range(40)))
        self.define("array_int_maximum", self.terms[-1], loads)

    def _shortfall(self):
        day, shift = self._rng.choice(list(self._rows[0].counts))
        self.terms.append(self.new(range(3)))
        names = [*self._staff(day, shift), self.terms[-1]]
        self.post("int_lin_le", [-1] * len(names), names, -self._demand(day, shift) - 1)

    def _missed(self):
        staff = self._staff(*self._rng.choice(list(self._rows[0].counts)))
        weights, relation = (
            self._rng.choices([1, 1, 1, -1, 2], k=len(staff)),
            self._rng.choice(["le", "eq", "ne"]),
        )
        flag = self.truth(f"int_lin_{relation}", weights, staff, self._near(weights, staff))
        self.terms.append(self.number(flag))

    def _deviation(self):
        plus, minus = (self._staff(*key) for key in self._rng.sample(list(self._rows[0].counts), 2))
        gap = self.total([1] * len(plus) + [-1] * len(minus), plus + minus, range(-11, 12))
        self.terms.append(self.new(range(12)))
        self.define("int_abs", gap, self.terms[-1])

    def _distinct(self):
        cells = [cell for row in self._rows for cell in row.word]
        group = self._rng.choice([self._column(2), self._rng.sample(cells, 3)])
        self.post("mddsat_all_different", group[: len(self._shifts)])

    def _column_rule(self):
        self.post("mddsat_sliding_sum", 3, 5, 2, self._column(1))

    def demand_more(self):
        for day, shift in self._rng.sample(list(self._rows[0].counts), 3):
            staff = self._staff(day, shift)
            self.post("int_lin_le", [-1] * len(staff), staff, -self._demand(day, shift) - 1)

    def finish(self, *, optimise):
        rng = self._rng
        cells = [cell for row in self._rows for cell in row.word]
        model = self.model()._replace(outputs=rng.choice([cells, cells, cells[2:]]))
        if optimise:
            sense = rng.choice(["minimize", "maximize"])
            model = model._replace(sense=sense, objective=self._objective())
        rng.shuffle(model.calls)
        return model

    def _objective(self):
        rng = self._rng
        scale, is_personal = rng.choice([1, 1, 1, 7]), rng.random() < 0.4
        tariff, weights, names = rng.randrange(10**9), [], []
        for row in self._rows:
            prices = rng if is_personal else random.Random(tariff)
            for name in [*row.terms, *row.counts.values()]:
                weights.append(scale * prices.choice([0, 0, 0, 1, 1, 2, 3, -1]))
                names.append(name)
        weights += [rng.randint(-2, 5) for _ in self.terms]
        return self.total(weights, names + self.terms, range(-2000, 2001))
