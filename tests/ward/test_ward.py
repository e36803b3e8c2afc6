"""A ward with hard rules only: its roster, read as a person would and held against the rules."""

import re
from itertools import groupby, pairwise
from pathlib import Path

import pytest

HERE = Path(__file__).parent
DAYS = 28
DATA = dict(re.findall(r"(\w+) = ([^;]*);", re.sub(r"%.*", "", (HERE / "ward.dzn").read_text())))


def names(key):
    return re.findall(r"\w+", DATA[key])


def numbers(text):
    return [int(word) for word in re.findall(r"\d+", text)]


def requested_days():
    for text in re.findall(r"\{[^}]*\}|\d+\.\.\d+", DATA["days_off"]):
        days = numbers(text)
        yield list(range(days[0], days[1] + 1)) if ".." in text else days


def runs(row, letters):
    """The start and length of each run of `letters`."""
    start = 0
    for inside, run in groupby(row, lambda letter: letter in letters):
        length = len(list(run))
        if inside:
            yield start, length
        start += length


def most_in_a_window(row, letters, window):
    return max(sum(map(row[d : d + window].count, letters)) for d in range(DAYS - window + 1))


@pytest.fixture(scope="module")
def printed(driver):
    """Each named line's cells, and what stands after them."""
    outcome = driver.run(HERE / "ward.mzn", HERE / "ward.dzn")
    assert outcome.exit_code == 0, outcome.stderr
    lines = re.findall(r"(?m)^(\w+)[ *]*\|(.*)\|(.*)$", outcome.stdout)
    return {name: (re.sub("[ |]", "", cells), rest.strip()) for name, cells, rest in lines}


@pytest.fixture(scope="module")
def roster(printed):
    rows = {name: printed[name][0].replace("x", ".") for name in names("Nurse")}
    assert len(rows) == 14
    assert all(re.fullmatch(f"[ELN.]{{{DAYS}}}", row) for row in rows.values())
    return rows


def test_shifts_rotate_forward_and_nights_come_in_rested_blocks(roster):
    for row in roster.values():
        assert not {"LE", "NE", "NL"} & set(map("".join, pairwise(row)))
        for start, length in runs(row, "N"):
            assert length in (2, 3)
            assert set(row[start + length : start + length + 2]) <= {"."}


def test_nobody_works_a_single_day_or_too_many(roster):
    for row in roster.values():
        assert not re.search(r"\.[ELN]\.", row)
        assert most_in_a_window(row, "ELN", 7) <= 5
        assert most_in_a_window(row, "N", 14) <= 4


def test_weekends_are_whole_and_one_is_free(roster):
    for row in roster.values():
        days_off = [row[saturday : saturday + 2].count(".") for saturday in range(5, DAYS, 7)]
        assert 1 not in days_off
        assert 2 in days_off


def test_contracts_and_requests_are_kept(roster, printed):
    for name, shifts, days in zip(roster, numbers(DATA["contract"]), requested_days(), strict=True):
        cells, total = printed[name]
        assert int(total) == DAYS - roster[name].count(".")
        assert abs(int(total) - shifts) <= 1
        assert [day for day, cell in enumerate(cells, 1) if cell == "x"] == days
    assert not any("N" in roster[name] for name in names("no_nights"))


def test_every_shift_is_covered_and_a_senior_leads_the_early_one(roster, printed):
    needed = numbers(DATA["needed"])
    for day in range(DAYS):
        on_duty = [row[day] for row in roster.values()]
        for column, (shift, spare) in enumerate([("Early", 1), ("Late", 1), ("Night", 0)]):
            count = on_duty.count(shift[0])
            assert 0 <= count - needed[day % 7 * 3 + column] <= spare
            assert printed[shift][0][day] == str(count)
        assert any(roster[name][day] == "E" for name in names("seniors"))
