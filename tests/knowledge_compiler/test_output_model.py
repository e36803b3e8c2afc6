"""What the output item of a `.ozn` file depends on."""

from knowledge_compiler.output_model import OutputModel

MODEL = OutputModel(
    """output ["a; \\" b", let {int: k = 2; int: j = k} in say(j), show('two words'), show(sum)];
function string : say(int: a) = show(a+fix(hidden)+n); % b
array [1..2] of record(int: b): hidden;
int: 'two words' = X_1_;
int: X_1_;
int: sum = a+b;
int: a;
int: b;
int: n = 3;
"""
)


def test_variables_are_found_through_functions_but_not_in_strings_or_parameters():
    variables = {"a", "b", "hidden", "two words", "sum"}
    assert MODEL.printed(variables.__contains__) == {"hidden", "two words", "sum"}
    assert MODEL.printed({"a", "b"}.__contains__) == {"a", "b"}


def test_a_name_varies_if_the_solver_gives_part_of_it():
    names = ["a", "sum", "two words", "say", "n", "unknown"]
    assert [MODEL.varies(name) for name in names] == [True, True, True, True, False, False]
