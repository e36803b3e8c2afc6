"""Stating an XML instance of the First International Nurse Rostering Competition as data.

The models have no term for NoNightShiftBeforeFreeWeekend, so that element is not read.
"""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from benchmarks.errors import BenchmarkError
from benchmarks.wards.common import assignments, listed, natural
from knowledge_compiler.reading import decode_declared

_WEEK = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEKEND_LENGTHS = {"SaturdaySunday": 2, "FridaySaturdaySunday": 3}
_FREE_FRIDAY = [("None", "Friday"), ("Any", "Saturday"), ("Any", "Sunday")]
_UNSUPPORTED = ("DayOn", "ShiftOn", "DateSpecificCover")
_PLACE = "file:line"  # an attribute that parsing adds to each element


def _parse(path: Path) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        builder.start(tag, {**attributes, _PLACE: f"{path}:{parser.CurrentLineNumber}"})

    parser.StartElementHandler = start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(decode_declared(path.read_bytes()), True)
    except expat.ExpatError as error:
        raise BenchmarkError(f"{path}:{error.lineno}: {expat.ErrorString(error.code)}") from error
    return builder.close()


def _fail(element: Element, cause: str) -> NoReturn:
    raise BenchmarkError(f"{element.get(_PLACE)}: {cause}")


def _child(element: Element, tag: str) -> Element:
    if (child := element.find(tag)) is None:
        _fail(element, f"<{element.tag}> has no <{tag}>")
    return child


def _text(element: Element) -> str:
    return (element.text or "").strip()


def _attribute(element: Element, name: str) -> str:
    if name not in element.attrib:
        _fail(element, f"<{element.tag}> has no attribute `{name}`")
    return element.attrib[name].strip()


def _known(element: Element, names: Collection[str]) -> str:
    if (name := _text(element)) not in names:
        _fail(element, f"unknown or unsupported <{element.tag}> `{name}`")
    return name


def _number(element: Element) -> int:
    return natural(_text(element), element.attrib[_PLACE])


def _date(element: Element) -> date:
    try:
        return date.fromisoformat(_text(element))
    except ValueError:
        _fail(element, f"expected a date as YYYY-MM-DD, found `{_text(element)}`")


def _weight(element: Element) -> int:
    return natural(_attribute(element, "weight"), element.attrib[_PLACE])


def _rule_weight(contract: Element, tag: str) -> int:
    rule = _child(contract, tag)
    return _weight(rule) if rule.get("on", _text(rule)).strip() in ("1", "true") else 0


def _limits(contract: Element, name: str) -> list[int]:
    return [
        value
        for tag in ("Min" + name, "Max" + name)
        for value in (_number(_child(contract, tag)), _rule_weight(contract, tag))
    ]


def _by_id(elements: Iterable[Element]) -> dict[str, Element]:
    named: dict[str, Element] = {}
    for element in elements:
        if named.setdefault(name := _attribute(element, "ID"), element) is not element:
            _fail(element, f"`{name}` is listed twice")
    return named


def _skills(element: Element) -> set[str]:
    return set(map(_text, element.iter("Skill")))


def _matrix(rows: list[list[int]]) -> str:
    cells = listed(cell for row in rows for cell in row)
    return f"array2d(1..{len(rows)},1..{len(rows[0]) if rows else 4},{cells})"


def _days(root: Element) -> list[date]:
    first, last = _date(_child(root, "StartDate")), _date(_child(root, "EndDate"))
    if last < first:
        _fail(_child(root, "EndDate"), "the period ends before it starts")
    if first.weekday() > 4 or last.weekday() == 5:
        _fail(_child(root, "StartDate"), "a period that starts or ends in a weekend is unsupported")
    return [first + timedelta(k) for k in range((last - first).days + 1)]


def _demand(root: Element, days: list[date], shifts: Collection[str]) -> list[list[int]]:
    cover = {}
    for day in _child(root, "CoverRequirements").iter("DayOfWeekCover"):
        weekday = _WEEK.index(_known(_child(day, "Day"), _WEEK))
        for item in day.iter("Cover"):
            shift = _known(_child(item, "Shift"), shifts)
            cover[weekday, shift] = _number(_child(item, "Preferred"))
    return [[cover.get((day.weekday(), shift), 0) for shift in shifts] for day in days]


def _prices(
    root: Element,
    days: list[date],
    shifts: dict[str, Element],
    nurses: dict[str, Element],
    contracts: list[Element],
) -> Iterable[int]:
    """By nurse, day and shift, the cost of requests that are not met and of missing skills."""
    price = {(n, d, s): 0 for n in nurses for d in days for s in [*shifts, None]}
    for wish in [*root.iter("DayOff"), *root.iter("ShiftOff")]:
        who, day = _known(_child(wish, "EmployeeID"), nurses), _date(_child(wish, "Date"))
        if day not in days:
            _fail(_child(wish, "Date"), f"{day} is outside the period")
        for s in shifts if wish.tag == "DayOff" else [_known(_child(wish, "ShiftTypeID"), shifts)]:
            price[who, day, s] += _weight(wish)
    for (who, nurse), contract in zip(nurses.items(), contracts, strict=True):
        for s, shift in shifts.items():
            if _skills(shift) - _skills(nurse):
                for day in days:
                    price[who, day, s] += _rule_weight(contract, "AlternativeSkillCategory")
    return price.values()


def _patterns(root: Element, shifts: list[str], contracts: list[Element]) -> dict[str, str]:
    patterns = _by_id(root.findall("Patterns/Pattern"))
    rows, numbers, fridays = [], {}, {}
    for name, pattern in patterns.items():
        word = [
            (_text(_child(entry, "ShiftType")), _text(_child(entry, "Day")))
            for entry in pattern.iter("PatternEntry")
        ]
        if word == _FREE_FRIDAY:
            fridays[name] = _weight(pattern)
        elif len(word) in (2, 3) and all(s in shifts and day == "Any" for s, day in word):
            rows.append([_weight(pattern), *(shifts.index(s) + 1 for s, _ in word), 0][:4])
            numbers[name] = len(rows)
        else:
            _fail(pattern, "expected two or three known shifts on any day, or a free Friday")
    unwanted = [[_known(p, patterns) for p in contract.iter("Pattern")] for contract in contracts]
    return {
        "friday_weight": listed(sum(fridays.get(p, 0) for p in own) for own in unwanted),
        "pattern": _matrix(rows),
        "unwanted": listed(
            listed((numbers[p] for p in own if p in numbers), "{}") for own in unwanted
        ),
    }


def to_dzn(path: Path) -> str:
    root = _parse(path)
    for element in root.iter():
        switched_on = element.get("on") in ("1", "true")
        if element.tag in _UNSUPPORTED or (
            element.tag == "MaxWorkingWeekendsInFourWeeks" and switched_on
        ):
            _fail(element, f"<{element.tag}> is unsupported")
    days = _days(root)
    shifts, nurses, kinds = (
        _by_id(_child(root, tag)) for tag in ("ShiftTypes", "Employees", "Contracts")
    )
    if not shifts or not nurses:
        _fail(root, "expected at least one shift and one employee")
    contracts = [kinds[_known(_child(nurse, "ContractID"), kinds)] for nurse in nurses.values()]
    prices = _prices(root, days, shifts, nurses, contracts)
    return assignments(
        {
            "days": len(days),
            "nurses": len(nurses),
            "shifts": len(shifts),
            "demand": _matrix(_demand(root, days, shifts)),
            "price": f"array3d(Nurse,Day,1..Off,{listed(prices)})",
            "total": _matrix([_limits(c, "NumAssignments") for c in contracts]),
            "work_run": _matrix([_limits(c, "ConsecutiveWorkingDays") for c in contracts]),
            "rest_run": _matrix([_limits(c, "ConsecutiveFreeDays") for c in contracts]),
            "weekend_run": _matrix([_limits(c, "ConsecutiveWorkingWeekends") for c in contracts]),
            "sundays": listed((k for k, day in enumerate(days, 1) if day.weekday() == 6), "{}"),
            "weekend_length": listed(
                _WEEKEND_LENGTHS[_known(_child(c, "WeekendDefinition"), _WEEKEND_LENGTHS)]
                for c in contracts
            ),
            "complete_weight": listed(_rule_weight(c, "CompleteWeekends") for c in contracts),
            "identical_weight": listed(
                _rule_weight(c, "IdenticalShiftTypesDuringWeekend") for c in contracts
            ),
            **_patterns(root, list(shifts), contracts),
        }
    )
