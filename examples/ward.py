"""The ward of ward.mzn and ward.dzn, stated in Python. Run it with `python ward.py`."""

from enum import IntEnum
from math import ceil, floor
from typing import NamedTuple

import mddsat


class Shift(IntEnum):
    Early = 1
    Late = 2
    Night = 3
    Off = 4


class Nurse(NamedTuple):
    contract: int  # shifts in the period, give or take one
    wishes: list[int]  # days off that are asked for
    leave: range = range(0)  # days off that are promised


DAYS = range(1, 29)
SATURDAYS = [6, 13, 20, 27]
ON_WEEKDAYS = {Shift.Early: 3, Shift.Late: 3, Shift.Night: 1}
AT_WEEKENDS = {Shift.Early: 2, Shift.Late: 2, Shift.Night: 1}
NURSES = {
    "Amara": Nurse(16, [13, 14]),
    "Bea": Nurse(16, [13, 14, 25]),
    "Carlos": Nurse(14, [13, 14], leave=range(22, 27)),
    "Dagny": Nurse(16, [3, 13, 14]),
    "Emil": Nurse(16, [5, 19]),
    "Farah": Nurse(16, [6, 7]),
    "Goran": Nurse(16, [15, 16]),
    "Hana": Nurse(16, [17, 18]),
    "Inès": Nurse(16, [19, 20, 21]),
    "Jonas": Nurse(12, [15], leave=range(8, 15)),
    "Kiri": Nurse(12, [3, 10, 17, 24]),
    "Zoë": Nurse(16, [27, 28]),
}
SENIORS = ["Amara", "Bea", "Carlos", "Dagny"]
NO_NIGHTS = ["Amara", "Kiri"]
PATTERNS = {
    "rest between shifts": "(Early | Late* Off | Late* Night{2,3} Off Off)* Late* (Night{2,3})?",
    "no lone shift": "[^Off]* (Off+ [^Off]{2,})* Off* [^Off]?",
}


def needed(day: int) -> dict[Shift, int]:
    return AT_WEEKENDS if day in SATURDAYS or day - 1 in SATURDAYS else ON_WEEKDAYS


def share(total: int, people: int) -> range:
    """An equal share, rounded down or up."""
    return range(floor(total / people), ceil(total / people) + 1)


model = mddsat.Model()
roster = {n: {d: model.int_var(Shift, name=f"roster[{n},{d}]") for d in DAYS} for n in NURSES}

for d in DAYS:
    for shift, count in needed(d).items():
        model.add(sum(row[d] == shift for row in roster.values()) == count, name="cover")
    leads = [roster[n][d] == Shift.Early for n in SENIORS]
    model.add_clause(leads, name="a senior leads the early shift")

layers = [mddsat.ValueSet(Shift)] * len(DAYS)
diagrams = {name: mddsat.from_regex(text, layers, names=Shift) for name, text in PATTERNS.items()}
fair_nights = share(sum(needed(d)[Shift.Night] for d in DAYS), len(NURSES) - len(NO_NIGHTS))
fair_weekends = share(len(SATURDAYS) * sum(AT_WEEKENDS.values()), len(NURSES))
refused = []

for n, (contract, wishes, leave) in NURSES.items():
    row = list(roster[n].values())
    works = {d: roster[n][d] != Shift.Off for d in DAYS}
    model.add(
        sum(works[d] for d in DAYS).within(range(contract - 1, contract + 2)), name="contract"
    )
    for d in leave:
        model.add(~works[d], name="leave")
    for name, diagram in diagrams.items():
        model.add_diagram(diagram, row, name=name)
    model.add_sliding_sum(0, 5, 7, list(works.values()), name="five shifts in seven days")
    for d in SATURDAYS:
        model.add(works[d] == works[d + 1], name="whole weekends")
    nights = sum(day == Shift.Night for day in row)
    if n in NO_NIGHTS:
        model.add(nights == 0, name="excused from nights")
    else:
        model.add(nights.within(fair_nights), name="fair nights")
    model.add(sum(works[d] for d in SATURDAYS).within(fair_weekends), name="fair weekends")
    for shift in (Shift.Early, Shift.Late):
        model.add(sum(day == shift for day in row) >= 4, name="a mix of early and late")
    refused += [works[d] for d in wishes]

model.minimize(sum(refused))

result = model.solve()
for n, days in roster.items():
    print(f"{n:8}", *("ELN."[result.value(day) - 1] for day in days.values()))
print(f"{result.status}: {result.objective} wishes refused")
