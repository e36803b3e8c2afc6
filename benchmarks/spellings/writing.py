"""A roster as a MiniZinc model, with a random phrase for each of its parts."""

import random
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from benchmarks.spellings import phrases
from benchmarks.spellings.phrases import Phrase
from benchmarks.spellings.roster import Roster


class Spelling(NamedTuple):
    choices: dict[str, str]  # by part
    text: str


def spell(roster: Roster, seed: int, variables: str | None = None) -> Spelling:
    """The items come in a random order too."""
    rng = random.Random(seed)
    chosen = variables or rng.choice(variable_forms(roster))
    choices, items, costs = {"variables": chosen}, [phrases.VARIABLES[chosen]], []
    for number, (part, ways, weight) in enumerate(_parts(roster)):
        choices[part] = rng.choice(list(ways))
        own, cost = (text.replace("#", f"aux{number}") for text in ways[choices[part]])
        items.append(own)
        costs += [f"{weight} * {cost}"] if cost else []
    items += [f"constraint not works({person}, {day});" for person, day in roster.leave]
    if "shift(" in "".join([*items, *costs]) and "int: shift(" not in items[0]:
        items.append(phrases.DERIVED_SHIFT)
    rng.shuffle(items)
    rng.shuffle(costs)
    lines = ['include "globals.mzn";', *_data(roster), *filter(None, items)]
    return Spelling(choices, "\n".join([*lines, f"solve minimize {' + '.join(costs)};\n"]))


def variable_forms(roster: Roster) -> list[str]:
    """A variable for each task can state only an exact demand."""
    return [form for form in phrases.VARIABLES if form != "tasks" or roster.cover == "exact"]


def _parts(roster: Roster) -> Iterator[tuple[str, Mapping[str, Phrase], int]]:
    """Each with its phrases and the weight of its cost."""
    parts = [
        ("succession", phrases.SUCCESSION, 1),
        ("streak", phrases.STREAK, 1),
        ("rest", phrases.REST, int(roster.rests_two_days)),
        ("totals", phrases.TOTALS, 1),
        ("cover", phrases.COVER[roster.cover], roster.shortfall_weight),
        ("prices", phrases.PRICES, 1),
        ("overtime", phrases.OVERTIME, roster.overtime_weight),
        ("lone days", phrases.LONE_DAYS, roster.lone_day_weight),
        ("split weekends", phrases.SPLIT_WEEKENDS, roster.split_weekend_weight),
        ("deviation", phrases.DEVIATION, roster.deviation_weight),
        ("redundant", phrases.REDUNDANT, 1),
        ("symmetry", phrases.SYMMETRY, int(roster.is_symmetric)),
    ]
    return (part for part in parts if part[2])


def _data(roster: Roster) -> Iterator[str]:
    numbers = {
        "nP": roster.people,
        "nD": roster.days,
        "nS": roster.shifts,
        "streak": roster.longest_streak,
        "fewest": roster.working_days[0],
        "most": roster.working_days[1],
        "nights": roster.most_nights,
        "week": roster.usual_week,
    }
    yield " ".join(f"int: {name} = {value};" for name, value in numbers.items())
    yield "set of int: P = 1..nP; set of int: D = 1..nD; set of int: S = 1..nS;"
    yield f"array[D, S] of int: need = array2d(D, S, {[x for day in roster.need for x in day]});"
    prices = [x for own in roster.price for day in own for x in day]
    yield f"array[P, D, S] of int: price = array3d(P, D, S, {prices});"
