"""The count of a MiniZinc model against the solutions that MiniZinc lists for it."""

import random

import pytest

from knowledge_compiler import FileError, compile_files
from knowledge_compiler.minizinc_sources import output_only
from knowledge_compiler.output_item.syntax import OutputModel, UnknownOutput

SEEDS = range(6)
# Variables of the model, which functions, parameters, generators and locals are named after too.
NAMES = ["i", "j", "length", "max", "f", "'a b'"]


class RandomOutput:
    """Each item prints every variable that it reads as it is, so equal text means equal values."""

    def __init__(self, rng):
        self._rng = rng
        self.declarations = []

    def text(self, depth, fixed=frozenset(), aliases=frozenset()):
        """A string. Of the local names, `fixed` are 1 or 2, and `aliases` are variables' values."""
        rng, name = self._rng, self._rng.choice(NAMES)
        index, value = self._index(fixed), self._value(fixed, aliases)
        if depth == 0:
            return rng.choice(
                [
                    f"show({value})",
                    f'"<\\({value})>"',
                    f"show(fix(g)[{index}, ..])",
                    f'"{name.strip(chr(39))} % \\"x\\" " /* {name} */',
                ]
            )

        def inner(fixed=fixed, aliases=aliases):
            return self.text(depth - 1, fixed, aliases)

        as_fixed, as_alias = (fixed | {name}, aliases - {name}), (fixed - {name}, aliases | {name})
        turns = rng.choice([f"1..{index}", "1..length(x)", "index_set(x)", "{2}", "2..1"])
        test = f"{self._index(fixed | {name})} = {rng.randint(1, 2)}"
        return rng.choice(
            [
                lambda: f'{inner()} ++ "|" ++ {inner()}',
                lambda: f'{inner()} ++ "|" ++ {inner()}',
                lambda: f'join(",", [{inner(*as_fixed)} | {name} in {turns} where {test}])',
                lambda: f'concat({name} in {turns})({inner(*as_fixed)} ++ ";")',
                lambda: f'join(",", [{inner(*as_alias)} | {name} in fix(x)])',
                lambda: (
                    f"(let {{ int: {name} = {self._index(fixed - {name})} }} in {inner(*as_fixed)})"
                ),
                lambda: f"if {index} = 1 then {inner()} else {inner()} endif",
                lambda: f"{self._function(name, depth, {name}, set())}({index})",
                lambda: f"{self._function(name, depth, set(), {name})}({value})",
                lambda: self._derived(depth),
            ]
        )()

    def _index(self, fixed):
        return self._rng.choice(["1", "2", "length(x)", "max(1, two)", *sorted(fixed) * 4])

    def _value(self, fixed, aliases):
        cells = [f"x[{self._index(fixed)}]", f"g[{self._index(fixed)}, {self._index(fixed)}]"]
        return f"fix({self._rng.choice([*NAMES, *cells * 2, 'total', *sorted(aliases) * 4])})"

    def _function(self, parameter, depth, fixed, aliases):
        body = self.text(depth - 1, frozenset(fixed), frozenset(aliases))
        has_f = any(each.startswith("function string: f(") for each in self.declarations)
        name = f"say{len(self.declarations)}" if has_f else "f"
        self.declarations.append(f"function string: {name}(int: {parameter}) = {body};")
        return name

    def _derived(self, depth):
        body = self.text(depth - 1)
        name = f"text{len(self.declarations)}"
        self.declarations.append(f"string: {name} :: output_only = {body};")
        return name


def random_model(seed):
    rng = random.Random(seed)
    output = RandomOutput(rng)
    items = [f'output [{output.text(rng.randint(1, 4))}, "\\n"];' for _ in range(3)]
    cells = [*NAMES, "x[1]", "x[2]", "g[1, 1]", "g[1, 2]", "g[2, 1]", "g[2, 2]"]
    rules = ["{} != {}", "{} <= {}", "{} + {} != {}", "{} = {}", "{} + {} > {} + 1"]
    return "\n".join(
        [
            *(f"var 1..{2 + (name == 'i')}: {name};" for name in NAMES),
            "array [1..2] of var 1..2: x; array [1..2, 1..2] of var 1..2: g;",
            "int: two = 2; var int: total = i + x[1];",
            *(f"constraint {rule.format(*rng.sample(cells, 3))};" for rule in rng.sample(rules, 3)),
            *output.declarations,
            *items,
        ]
    )


@pytest.fixture
def counted(minizinc_path, tmp_path):
    """The graph of a model, and the warnings."""

    def compile_text(text, **options):
        (tmp_path / "m.mzn").write_text(text)
        warnings = []
        return compile_files(tmp_path / "m.mzn", warn=warnings.append, **options), warnings

    return compile_text


@pytest.mark.parametrize("seed", SEEDS)
def test_the_count_is_what_all_solutions_lists(seed, counted, driver, tmp_path):
    text = random_model(seed)
    mddg, warnings = counted(text)
    listed = driver.run("-a", tmp_path / "m.mzn")
    assert listed.exit_code == 0, listed.stderr
    assert mddg.count() == listed.stdout.count("----------"), text
    assert not (warnings and mddg.variables), text


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "var 1..3: length; var 1..3: i; output [show(x[i]) | i in 1..length(x)];",
            "x[1] x[2]",
        ),
        (
            "var 1..3: a; var 1..3: b; output [show(a) ++ show([a | a in 1..2]),"
            " let { int: c = fix(b); int: a = 1; int: b = 2 } in show([a, b, c])];",
            "a b",
        ),
        (
            "enum Hue = {Red, Blue}; array [Hue] of var Hue: h; var 1..3: e;"
            "output [show(h[e]) | e in Hue where e != Red] ++ [show(first_fail)];",
            "h[Blue]",
        ),
        (  # the library's `concat` is called too, and the model's own reads no argument
            'function string: concat(int: x) = "-"; output [concat(1), concat([show(x[2])])];',
            "x[2]",
        ),
        (
            "int: y :: output_only :: add_to_output = fix(x[2]);",
            "x[2]",
        ),
    ],
    ids=["function and generator", "order of scopes", "enum", "overload", "add_to_output"],
)
def test_the_variables_are_the_cells_that_are_printed(text, names, counted):
    mddg, warnings = counted("array [1..2] of var 1..2: x;" + text)
    assert (mddg.variables, warnings) == (tuple(names.split()), [])


def test_a_variable_that_is_not_plainly_printed_counts_if_the_texts_differ(counted):
    mddg, warnings = counted(
        "array [1..3] of var 1..2: x; var 1..2: y; var 1..2: unread;"
        'function string: stars(int: n) = if n = 0 then show(y) else "*" ++ stars(n - 1) endif;'
        "output [show(x[1]), stars(fix(x[1] + x[2]))];",
        refuse_alike=True,
    )
    assert (mddg.variables, mddg.count(), warnings) == (("x[1]", "x[2]", "y"), 8, [])


def test_solutions_that_print_alike_are_refused_or_warned_of(counted):
    text = "var 1..3: x; var 1..3: y; output [show(x + y)];"
    mddg, warnings = counted(text)
    assert mddg.count() == 9
    assert "some solutions print alike" in warnings[0]
    with pytest.raises(FileError, match=r"reads `x` but .* some solutions print alike"):
        counted(text, refuse_alike=True)


def test_alike_texts_are_found_among_many_solutions(counted, monkeypatch):
    monkeypatch.setattr("knowledge_compiler.minizinc_texts._MOST_VALUES", 2000)
    with pytest.raises(FileError, match="some solutions print alike"):
        counted("var 1..3: x; var 1..900: y; output [show(x + y)];", refuse_alike=True)


def test_too_many_texts_to_compare_leave_a_warning(counted, monkeypatch):
    monkeypatch.setattr("knowledge_compiler.minizinc_texts._MOST_VALUES", 200)
    mddg, warnings = counted(
        'array [1..9] of var bool: b; output [if fix(c) then "#" else "." endif | c in b];',
        refuse_alike=True,
    )
    assert mddg.count() == 2**9
    assert "reads `b[1]` but does not plainly print it" in warnings[0]


def test_a_float_that_follows_from_integers_counts_by_its_values(counted):
    mddg, warnings = counted(
        "var 1..3: x; var 1..3: y; var 1..2: z; var float: rate = (x + y) / 4;"
        "array [1..3] of var 0.0..9.0: pay; constraint pay = [0.1 * z, 1.5, 1.0 * x];"
        "output [show(rate), show(pay[1]), show(pay[2])];"
    )
    assert (mddg.count(), warnings) == (5 * 2, [])
    assert mddg.variables[:2] == ("4*rate", "10*pay[1]")


def test_a_printed_float_that_is_free_is_refused(counted):
    with pytest.raises(FileError, match=r"m.mzn:2: `rate` is a float variable"):
        counted("var 1..3: x;\nvar 0.0..1.0: rate; constraint rate <= x / 4; output [show(rate)];")


@pytest.mark.parametrize("text", ["output [show(x);", "output [x ? y];", "output case x of;", "x"])
def test_an_output_model_that_is_not_understood_is_refused(text):
    with pytest.raises(UnknownOutput, match="not understood near"):
        OutputModel(text)


def test_only_code_declares_a_parameter_output_only(tmp_path):
    (tmp_path / "m.mzn").write_text(
        'string: s = "\\(f("%", ")")) int: a :: output_only"; int: \'b %\' :: output_only = 1;\n'
        "% int: c :: output_only\n int: d = let { int: e :: output_only = 1 } in e;"
        '/* int: f :: output_only */ int: g :: doc("=") :: output_only = 2;'
    )
    assert output_only([tmp_path / "m.mzn"]) == {"b %", "g"}
