"""Each function adds a global constraint to a `RandomModel`, and returns its meaning."""

from itertools import combinations, groupby, pairwise, permutations


def all_different(case, name):
    word, values = case.word(case.rng.randint(0, 3))
    case.model.add_all_different(word, name=name)
    return lambda at: all(a != b for a, b in combinations(values(at), 2))


def sliding_sum(case, name):
    word, values = case.word(case.rng.randint(0, 4))
    low, window = case.rng.randint(-1, 2), case.rng.randint(1, 3)
    high = low + case.rng.randint(-1, 4)
    case.model.add_sliding_sum(low, high, window, word, name=name)
    starts = range(len(word) - window + 1)
    return lambda at: all(low <= sum(values(at)[i : i + window]) <= high for i in starts)


def tasks(case, columns):
    """Random columns, the argument `present`, and a function that gives each task's values."""
    size = case.rng.randint(0, 3)
    words, values = zip(*(case.word(size) for _ in range(columns)), strict=True)
    flags = [case.condition(0) for _ in range(size)] if case.rng.random() < 0.5 else None

    def rows(at):
        present = [True] * size if flags is None else [holds(at) for _, holds in flags]
        return list(zip(*(column(at) for column in values), present, strict=True))

    return words, flags and [x for x, _ in flags], rows


def cumulative(case, name):
    words, present, rows = tasks(case, 3)
    capacity, limit = case.operand(0)
    case.model.add_cumulative(*words, capacity, present=present, name=name)
    return lambda at: (
        limit(at) >= 0
        and all(min(task[1:3]) >= 0 for task in rows(at))
        and all(
            sum(r for s, d, r, is_on in rows(at) if is_on and s <= time < s + d) <= limit(at)
            for time, *_ in rows(at)
        )
    )


def no_overlap(case, name):
    n = case.rng.choice([1, 2])
    words, present, rows = tasks(case, 2 * n)
    add = case.model.add_no_overlap if n == 1 else case.model.add_no_overlap_2d
    add(*words, present=present, name=name)
    return lambda at: (
        all(min(box[n:-1]) >= 0 for box in rows(at))
        and all(
            any(a[i] + a[n + i] <= b[i] for a, b in permutations(pair) for i in range(n))
            for pair in combinations([box for box in rows(at) if box[-1]], 2)
        )
    )


def circuit(case, name):
    size, may_skip = case.rng.randint(0, 4), case.rng.random() < 0.5
    word, values = case.word(size)
    case.model.add_circuit(word, may_skip=may_skip, name=name)
    lengths = [n for n in (range(size + 1) if may_skip else [size]) if n != 1]
    tours = [tour for n in lengths for tour in permutations(range(size), n)]
    steps = [dict(zip(tour, tour[1:] + tour[:1], strict=True)) for tour in tours]
    legal = {tuple(step.get(node, node) for node in range(size)) for step in steps}
    return lambda at: values(at) in legal


def lex_order(case, name):
    (first, xs), (second, ys) = (case.word(case.rng.randint(0, 3)) for _ in range(2))
    strict = case.rng.random() < 0.5
    case.model.add_lex_order(first, second, strict=strict, name=name)

    def holds(at):
        differences = [y - x for x, y in zip(xs(at), ys(at), strict=False) if x != y]
        return differences[0] > 0 if differences else len(second) - len(first) >= strict

    return holds


def value_precedence(case, name):
    word, values = case.word(case.rng.randint(0, 4))
    chain = case.rng.sample(range(-1, 3), case.rng.randint(0, 3))
    case.model.add_value_precedence(word, chain, name=name)
    return lambda at: all(
        earlier in values(at)[:place]
        for earlier, later in pairwise(chain)
        for place, value in enumerate(values(at))
        if value == later
    )


def bin_packing(case, name):
    (bins, places), (loads, totals) = (case.word(case.rng.randint(0, 2)) for _ in range(2))
    sizes = [case.rng.randint(-1, 2) for _ in bins]
    case.model.add_bin_packing(bins, sizes, loads, name=name)
    return lambda at: (
        all(0 <= place < len(loads) for place in places(at))
        and all(
            total == sum(size for size, own in zip(sizes, places(at), strict=True) if own == place)
            for place, total in enumerate(totals(at))
        )
    )


def distinct_count(case, name):
    word, values = case.word(case.rng.randint(0, 3))
    count, number = case.operand(0)
    case.model.add_distinct_count(word, count, name=name)
    return lambda at: number(at) == len(list(groupby(sorted(values(at)))))


GLOBALS = [
    *(all_different, sliding_sum, cumulative, no_overlap, circuit),
    *(lex_order, value_precedence, bin_packing, distinct_count),
]
