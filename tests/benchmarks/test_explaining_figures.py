from benchmarks import explaining, stopping


def cells(table):
    header, _, row = (line.strip("| ").split("|") for line in table.splitlines())
    return {name.strip(): cell.strip() for name, cell in zip(header, row, strict=True)}


def test_only_unsatisfiable_instances_are_explained(models, capsys):
    rows = [
        ["name", "goal", "answer", "quick", "files"],
        ["words/any", "satisfy", "SAT", "yes", "any.mzn four.dzn"],
        ["words/none", "satisfy", "UNSAT", "yes", "none.mzn four.dzn"],
    ]
    (models / "suite.tsv").write_text("\n".join(map("\t".join, rows)))
    assert explaining.main(["--suite", str(models / "suite.tsv")]) == 0
    expected = {"Instances": "words", "Entries": "2", "Shortfalls": "0/1", "Minimal": "1/1"}
    assert expected.items() <= cells(capsys.readouterr().out).items()


def test_a_run_that_ends_first_gets_no_signal(capsys, monkeypatch):
    monkeypatch.setattr(stopping, "_FIRST_MOMENT_S", 100)
    assert (
        stopping.main(["--cases", "table", "--tuples", "9", "--signals", "1", "--limit", "99"]) == 0
    )
    expected = {"Input": "Table, 9 tuples", "Signals": "0", "Worst, ms": "-"}
    assert expected.items() <= cells(capsys.readouterr().out).items()
