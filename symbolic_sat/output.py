"""The output format of the SAT Competition."""

from collections.abc import Iterator

from symbolic_sat.answer import Answer

_LITERALS_PER_LINE = 10


def answer_lines(answer: Answer | None, variable_count: int) -> Iterator[str]:
    if answer is None:
        yield "s UNKNOWN\n"
        return
    yield from (f"c {fact}\n" for fact in answer.facts)
    if answer.model is None:
        yield "s UNSATISFIABLE\n"
        return
    yield "s SATISFIABLE\n"
    true = set(answer.model)
    variables = range(1, variable_count + 1)
    for start in range(0, variable_count, _LITERALS_PER_LINE):
        line = variables[start : start + _LITERALS_PER_LINE]
        yield f"v {' '.join([str(each if each in true else -each) for each in line])}\n"
    yield "v 0\n"


def exit_code(answer: Answer | None) -> int:
    if answer is None:
        return 0
    return 20 if answer.model is None else 10
