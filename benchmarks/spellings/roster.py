"""A seeded roster: which rules it has, and their numbers."""

import random
from dataclasses import dataclass
from typing import Literal

Cover = Literal["at least", "exact", "soft"]
_COVERS: tuple[Cover, ...] = ("at least", "exact", "soft")


@dataclass(frozen=True)
class Roster:
    """Shifts are 1 to `shifts`, the last of them the night, and 0 is a day off.

    No shift follows a later one. A weight of 0 means that the roster does not have that penalty.
    """

    people: int
    days: int
    shifts: int
    cover: Cover
    need: list[list[int]]  # by day and shift
    price: list[list[list[int]]]  # by person, day and shift
    leave: list[tuple[int, int]]  # a person and a day
    longest_streak: int
    rests_two_days: bool
    working_days: tuple[int, int]
    most_nights: int
    usual_week: int  # in working days; more is overtime
    shortfall_weight: int
    overtime_weight: int
    lone_day_weight: int
    split_weekend_weight: int
    deviation_weight: int  # of the square of a person's working days less the middle of their range

    @property
    def is_symmetric(self) -> bool:
        return not self.leave and all(own == self.price[0] for own in self.price)


def random_roster(seed: int, people: int | None = None, days: int | None = None) -> Roster:
    """Demand takes up about six tenths of all days, and the limits leave a little room."""
    rng = random.Random(seed)
    people, days = people or rng.randint(8, 14), days or rng.choice([14, 21, 28])
    shifts = rng.choice([2, 3]) if people > 3 else 2
    need = [[0] * shifts for _ in range(days)]
    for own in need:
        for slot in range(max(shifts, round(people * rng.uniform(0.5, 0.68)))):
            own[slot if slot < shifts else rng.choice([*range(shifts - 1), *range(shifts)])] += 1
    mean = sum(map(sum, need)) // people
    price = [[[rng.randint(0, 6) for _ in own] for own in need] for _ in range(people)]
    are_alike = rng.random() < 0.2
    leave = [(rng.randint(1, people), rng.randint(1, days)) for _ in range(people * days // 40)]

    def weight(most: int) -> int:
        return rng.choice([0, rng.randint(2, most), rng.randint(2, most)])

    return Roster(
        people=people,
        days=days,
        shifts=shifts,
        cover=rng.choice(_COVERS),
        need=need,
        price=price[:1] * people if are_alike else price,
        leave=[] if are_alike else sorted(set(leave)),
        longest_streak=rng.randint(4, 5),
        rests_two_days=rng.random() < 0.4,
        working_days=(mean - 2, mean + 2),
        most_nights=sum(own[-1] for own in need) // people + 2,
        usual_week=4,
        shortfall_weight=rng.choice([10, 30, 100]),
        overtime_weight=weight(6),
        lone_day_weight=weight(6),
        split_weekend_weight=weight(6),
        deviation_weight=rng.choice([0, 0, 1]),
    )
