"""The converters, the scorer and the CP-SAT peer, on tiny made-up instances."""

import json

import pytest

from benchmarks.errors import BenchmarkError
from benchmarks.suite import read_suite
from benchmarks.wards import convert, cpsat, employee, inrc1, records, score

TEXT = """\
SECTION_HORIZON
7
SECTION_SHIFTS
am,300,
pm,300,am
SECTION_STAFF
Ann,am=7|pm=1,1500,600,4,2,2,0
SECTION_DAYS_OFF
Ann,0
SECTION_SHIFT_ON_REQUESTS
Ann,1,pm,3
SECTION_SHIFT_OFF_REQUESTS
SECTION_COVER
""" + "".join(f"{day},am,1,10,1\n{day},pm,0,10,1\n" for day in range(7))

LIMITS = "".join(
    f'<Min{name} on="0" weight="9">1</Min{name}><Max{name} on="1" weight="2">4</Max{name}>'
    for name in (
        "NumAssignments",
        "ConsecutiveWorkingDays",
        "ConsecutiveFreeDays",
        "ConsecutiveWorkingWeekends",
    )
)
XML = f"""\
<SchedulingPeriod>
<StartDate>2024-01-01</StartDate><EndDate>2024-01-07</EndDate>
<ShiftTypes><Shift ID="am"/></ShiftTypes>
<Contracts><Contract ID="full">{LIMITS}
<WeekendDefinition>SaturdaySunday</WeekendDefinition>
<CompleteWeekends weight="5">true
</CompleteWeekends>
<IdenticalShiftTypesDuringWeekend weight="5">false</IdenticalShiftTypesDuringWeekend>
</Contract></Contracts>
<Employees><Employee ID="Ann"><ContractID>full</ContractID></Employee></Employees>
<CoverRequirements><DayOfWeekCover><Day>Tuesday</Day>
<Cover><Shift>am</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover></CoverRequirements>
<DayOff weight="7"><EmployeeID>Ann</EmployeeID><Date>2024-01-02</Date></DayOff>
</SchedulingPeriod>
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="Instance1.txt"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return write


def test_the_suite_lists_what_was_downloaded(write, tmp_path):
    write(TEXT)
    write(XML, "sprint02.xml")
    count, missing = convert.write_suite(tmp_path, tmp_path / "out")
    assert count == 2
    assert "Instance2.txt" in missing
    first, plain, sprint = read_suite(tmp_path / "out" / "suite.tsv")
    assert (first.name, plain.name) == ("employee/01", "employee_plain/01")
    assert "cannot_follow = [{},{1}];" in first.files[1].read_text()
    assert "on_request = array2d(1..1,1..4,[1,2,2,3]);" in first.files[1].read_text()
    assert {
        "demand = array2d(1..7,1..1,[0,1,0,0,0,0,0]);",
        "price = array3d(Nurse,Day,1..Off,[0,0,7,0,0,0,0,0,0,0,0,0,0,0]);",
        "total = array2d(1..1,1..4,[1,0,4,2]);",
        "complete_weight = [5];",
        "identical_weight = [0];",
    } <= set(sprint.files[1].read_text().splitlines())


def test_a_folder_without_instances_is_an_error(tmp_path):
    with pytest.raises(BenchmarkError, match="no instance"):
        convert.write_suite(tmp_path, tmp_path / "out")


@pytest.mark.parametrize(("module", "text"), [(employee, TEXT), (inrc1, XML)], ids=["text", "xml"])
def test_crlf_a_bom_and_trailing_blanks_change_nothing(module, text, write):
    untidy = "\ufeff" + text.replace("\n", " \t\r\n") + "\r\n"
    assert module.to_dzn(write(untidy, "untidy")) == module.to_dzn(write(text))


@pytest.mark.parametrize(
    ("module", "text", "encoding"),
    [(employee, TEXT, "utf-16"), (inrc1, '<?xml version="1.0" encoding="gbk"?>' + XML, "gbk")],
    ids=["text", "xml"],
)
def test_another_encoding_changes_nothing(module, text, encoding, write, tmp_path):
    (tmp_path / "other").write_text(text, encoding=encoding)
    plain = text.removeprefix('<?xml version="1.0" encoding="gbk"?>')
    assert module.to_dzn(tmp_path / "other") == module.to_dzn(write(plain))


@pytest.mark.parametrize(
    ("module", "old", "new", "message"),
    [
        (employee, "am,300,", "am,long,", ":4: expected a number"),
        (employee, "Ann,0", "Bob,0", ":9: unknown person `Bob`"),
        (employee, "Ann,1,pm,3", "Ann,7,pm,3", ":11: day 7 is outside"),
        (employee, "Ann,1,pm,3", "Ann,1", ":11: expected 4 cells"),
        (employee, "6,pm,0,10,1", "", ": no cover for the shift `pm` on day 6"),
        (inrc1, "</ShiftTypes>", "</Shifts>", ":3: mismatched tag"),
        (inrc1, ">full<", ">half<", ":10: unknown or unsupported <ContractID> `half`"),
        (inrc1, "01-02", "02-02", ":13: 2024-02-02 is outside"),
        (inrc1, "DayOff", "DayOn", ":13: <DayOn> is unsupported"),
    ],
)
def test_bad_input_is_named(module, old, new, message, write):
    path = write((TEXT if module is employee else XML).replace(old, new))
    with pytest.raises(BenchmarkError) as error:
        module.to_dzn(path)
    assert str(error.value).startswith(f"{path}{message}")


def test_broken_rules_and_misshapen_rosters_are_named(write):
    ward = employee.read_ward(write(TEXT))
    roster = score.read_roster(ward, json.dumps({"x": [[2, 1, 3, 3, 3, 3, 3]]}))
    assert list(score.broken_rules(ward, roster)) == [
        "Ann has a forbidden succession",
        "Ann has a shift on a day off",
    ]
    with pytest.raises(BenchmarkError, match="expected 1 rows of 7"):
        score.read_roster(ward, json.dumps({"x": [[0] * 7]}))


def test_the_scorer_agrees_with_the_peer(write, capsys):
    path = write(TEXT)
    assert cpsat.main([str(path)]) == 0
    output, ward = capsys.readouterr().out, employee.read_ward(path)
    roster = score.read_roster(ward, output)
    assert list(score.broken_rules(ward, roster)) == []
    assert score.penalty(ward, roster) == 33  # three days uncovered, and the request
    assert "objectiveBound=33\n==========" in output


def test_the_table_of_records_has_the_checked_optimum(write, tmp_path, capsys):
    write(TEXT)
    convert.write_suite(tmp_path, tmp_path / "out")
    suite = str(tmp_path / "out" / "suite.tsv")
    assert records.main([suite, "employee/*", "--texts", str(tmp_path), "--direct"]) == 0
    cells = capsys.readouterr().out.splitlines()[1].strip("| ").split(" | ")
    assert (cells[0], cells[2], cells[3], cells[-1]) == ("employee/01", "33", "33", "33 / 33")
