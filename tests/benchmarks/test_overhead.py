from benchmarks import overhead


def test_a_model_without_structure_has_its_look_timed(models, capsys):
    rows = ["name\tgoal\tanswer\tquick\tfiles", "words/any\tsatisfy\tSAT\tyes\tany.mzn four.dzn"]
    (models / "suite.tsv").write_text("\n".join(rows))
    assert overhead.main(["--suite", str(models / "suite.tsv")]) == 0
    family, *_, plain, look = capsys.readouterr().out.splitlines()[-1].replace("|", "").split()
    assert (family, plain, look.isdigit()) == ("words", "1/1", True)
