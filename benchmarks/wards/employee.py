"""Reading Curtois and Qu's text format, and stating an instance as data for employee.mzn."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, NoReturn

from benchmarks.errors import BenchmarkError
from benchmarks.wards.common import assignments, listed, natural
from decision_diagrams.text_files import decode

# The number of cells in a line of each section; None is any.
_WIDTHS = {
    "HORIZON": 1,
    "SHIFTS": 3,
    "STAFF": 8,
    "DAYS_OFF": None,
    "SHIFT_ON_REQUESTS": 4,
    "SHIFT_OFF_REQUESTS": 4,
    "COVER": 5,
}


class Contract(NamedTuple):
    max_minutes: int
    min_minutes: int
    max_run: int
    min_run: int
    min_rest: int
    max_weekends: int


class Request(NamedTuple):
    person: str
    day: int
    shift: str
    weight: int


class Cover(NamedTuple):
    demand: int
    under_weight: int
    over_weight: int


@dataclass(frozen=True)
class Ward:
    """Day 0 is a Monday. Shifts and people are in the order of the file."""

    days: int
    minutes: dict[str, int]
    cannot_follow: dict[str, list[str]]
    staff: dict[str, Contract]
    max_shifts: dict[str, dict[str, int]]
    days_off: dict[str, list[int]]
    on_requests: list[Request]
    off_requests: list[Request]
    cover: dict[tuple[int, str], Cover]


@dataclass(frozen=True)
class _Line:
    place: str
    cells: list[str]

    def fail(self, cause: str) -> NoReturn:
        raise BenchmarkError(f"{self.place}: {cause}")

    def number(self, text: str) -> int:
        return natural(text, self.place)

    def day(self, text: str, days: int) -> int:
        if (day := self.number(text)) >= days:
            self.fail(f"day {day} is outside the horizon 0..{days - 1}")
        return day

    def known(self, kind: str, name: str, names: Container[str]) -> str:
        if name not in names:
            self.fail(f"unknown {kind} `{name}`")
        return name


def _split(text: str, separator: str) -> list[str]:
    return [part.strip() for part in text.split(separator)] if text else []


def _sections(path: Path) -> dict[str, list[_Line]]:
    found: dict[str, list[_Line]] = {}
    section = None
    text = decode(path.read_bytes())
    for number, content in enumerate(map(str.strip, text.split("\n")), 1):
        if not content or content.startswith("#"):
            continue
        line = _Line(f"{path}:{number}", _split(content, ","))
        if content.startswith("SECTION_"):
            section = line.known("section", content.removeprefix("SECTION_"), _WIDTHS)
            if section in found:
                line.fail(f"a second {content}")
            found[section] = []
        elif section is None:
            line.fail("expected a heading, such as SECTION_HORIZON")
        elif _WIDTHS[section] not in (None, len(line.cells)):
            line.fail(f"expected {_WIDTHS[section]} cells in {section}, found {len(line.cells)}")
        else:
            found[section].append(line)
    for section in _WIDTHS:
        if section not in found:
            raise BenchmarkError(f"{path}: SECTION_{section} is missing")
        if not found[section] and section in ("HORIZON", "SHIFTS", "STAFF"):
            raise BenchmarkError(f"{path}: SECTION_{section} is empty")
    return found


def _by_name(lines: list[_Line]) -> dict[str, _Line]:
    named: dict[str, _Line] = {}
    for line in lines:
        if not line.cells[0]:
            line.fail("the ID is empty")
        if named.setdefault(line.cells[0], line) is not line:
            line.fail(f"`{line.cells[0]}` is listed twice")
    return named


def _max_shifts(line: _Line, shifts: dict[str, _Line]) -> dict[str, int]:
    limits = {}
    for pair in _split(line.cells[1], "|"):
        shift, _, limit = map(str.strip, pair.partition("="))
        limits[line.known("shift", shift, shifts)] = line.number(limit)
    for shift in shifts:
        if shift not in limits:
            line.fail(f"no limit is given for the shift `{shift}`")
    return limits


def read_ward(path: Path) -> Ward:
    text = _sections(path)
    horizon, *others = text["HORIZON"]
    if others:
        others[0].fail("a second horizon")
    days = horizon.number(horizon.cells[0])
    if not days or days % 7:
        horizon.fail(f"the horizon must be one or more whole weeks, not {days} days")
    shifts, staff = _by_name(text["SHIFTS"]), _by_name(text["STAFF"])

    def request(line: _Line) -> Request:
        who, day, shift, weight = line.cells
        return Request(
            line.known("person", who, staff),
            line.day(day, days),
            line.known("shift", shift, shifts),
            line.number(weight),
        )

    days_off: dict[str, list[int]] = {who: [] for who in staff}
    for line in text["DAYS_OFF"]:
        who = line.known("person", line.cells[0], staff)
        days_off[who] += [line.day(day, days) for day in line.cells[1:] if day]
    cover = {}
    for line in text["COVER"]:
        day, shift = line.day(line.cells[0], days), line.known("shift", line.cells[1], shifts)
        if (day, shift) in cover:
            line.fail(f"a second cover for the shift `{shift}` on day {day}")
        cover[day, shift] = Cover(*map(line.number, line.cells[2:]))
    for day in range(days):
        for shift in shifts:
            if (day, shift) not in cover:
                raise BenchmarkError(f"{path}: no cover for the shift `{shift}` on day {day}")
    return Ward(
        days=days,
        minutes={shift: line.number(line.cells[1]) for shift, line in shifts.items()},
        cannot_follow={
            shift: [line.known("shift", s, shifts) for s in _split(line.cells[2], "|") if s]
            for shift, line in shifts.items()
        },
        staff={who: Contract(*map(line.number, line.cells[2:])) for who, line in staff.items()},
        max_shifts={who: _max_shifts(line, shifts) for who, line in staff.items()},
        days_off=days_off,
        on_requests=list(map(request, text["SHIFT_ON_REQUESTS"])),
        off_requests=list(map(request, text["SHIFT_OFF_REQUESTS"])),
        cover=cover,
    )


def _matrix(rows: Iterable[Iterable[int]]) -> str:
    return "[|" + "\n|".join(",".join(map(str, row)) for row in rows) + "|]"


def to_dzn(path: Path) -> str:
    ward = read_ward(path)
    shift = {name: number for number, name in enumerate(ward.minutes, 1)}
    person = {name: number for number, name in enumerate(ward.staff, 1)}
    data: dict[str, object] = {"days": ward.days, "staff": len(person), "shifts": len(shift)}
    data["minutes"] = listed(ward.minutes.values())
    data["cannot_follow"] = listed(
        listed((shift[s] for s in later), "{}") for later in ward.cannot_follow.values()
    )
    data["max_shifts"] = _matrix([ward.max_shifts[who][s] for s in shift] for who in person)
    for column, name in enumerate(Contract._fields):
        data[name] = listed(contract[column] for contract in ward.staff.values())
    data["days_off"] = listed(listed((d + 1 for d in ward.days_off[who]), "{}") for who in person)
    for name, requests in (("on_request", ward.on_requests), ("off_request", ward.off_requests)):
        cells = listed(f"{person[who]},{d + 1},{shift[s]},{w}" for who, d, s, w in requests)
        data[name] = f"array2d(1..{len(requests)},1..4,{cells})"
    for column, name in enumerate(Cover._fields):
        data[name] = _matrix([ward.cover[d, s][column] for s in shift] for d in range(ward.days))
    return assignments(data)
