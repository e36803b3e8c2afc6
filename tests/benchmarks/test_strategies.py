from benchmarks.strategies.comparison import Comparison
from benchmarks.strategies.runs import compiled
from benchmarks.suite import Answer, Instance


def test_a_comparison_counts_what_is_solved_and_doubts_a_wrong_answer(driver, models):
    def instance(name, goal, answer, model):
        return Instance(name, goal, answer, False, (models / model, models / "four.dzn"))

    instances = [
        instance("words/all", "count", Answer(True, 8, 8), "any.mzn"),
        instance("words/misjudged", "maximize", Answer(True, 7, 7), "most.mzn"),
    ]
    files = {each: compiled(each, models, driver.executable) for each in instances}
    methods = {"eager": ["--strategy", "eager"], "broken": ["--no-such-flag"]}
    comparison = Comparison(files, methods, 60, 1)
    assert comparison.doubts == [
        "words/misjudged: WRONG: objective 6, but the suite has at least 7"
    ]
    _, _, eager, broken = comparison.by_method().splitlines()
    assert eager.endswith("(2) |")
    assert broken.endswith("120.00 (0) |")
