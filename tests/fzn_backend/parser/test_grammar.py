"""What the parser makes of legal FlatZinc, by both of its routes."""

import gc

import pytest

from cp_solver.directions import Branching, Restarts
from decision_diagrams import ValueSet
from fzn_backend.model import Constraint, Output, Variable
from fzn_backend.parser import parse
from fzn_backend.signatures import SIGNATURES, Kind
from tests.fzn_backend.parser.routes import parse_by_both_routes

INTERVAL = ValueSet.interval


def model_of(*lines, solve="solve satisfy;"):
    return parse_by_both_routes("\n".join([*lines, solve, ""]))


def constants(model, indices):
    variables = [model.variables[index] for index in indices]
    assert all(not variable.name and variable.domain.size == 1 for variable in variables)
    return [variable.domain.min for variable in variables]


def test_a_file_may_be_only_a_solve_item():
    model = parse("solve  satisfy;")
    assert (model.variables, model.constraints, model.outputs) == ([], [], [])
    assert model.goal == ("satisfy", None, (), None, (), 1, ())


def test_variables_keep_their_domains_and_lines():
    model = model_of("var bool: b;", "var int: _x;", "var -2..3: y;", "var {1,3}: z;", "var {}: e;")
    assert model.variables == [
        Variable("b", INTERVAL(0, 1), True, 1),
        Variable("_x", None, False, 2),
        Variable("y", INTERVAL(-2, 3), False, 3),
        Variable("z", ValueSet([1, 3]), False, 4),
        Variable("e", ValueSet(), False, 5),
    ]


def test_predicate_declarations_are_skipped():
    model = model_of("predicate p(array [int,int] of int: d,var 1..3: x,set of int: F);")
    assert model.variables == model.constraints == []


def test_constants_in_variable_positions_are_shared_nameless_variables():
    model = model_of(
        "int: one = 1;",
        "array [1..2] of int: pair = [1,7];",
        "constraint int_eq_reif(1,one,true);",
        "constraint mddsat_all_different(pair);",
    )
    assert model.variables == [
        Variable("", INTERVAL(1, 1), False, 3),
        Variable("", INTERVAL(1, 1), True, 3),
        Variable("", INTERVAL(7, 7), False, 4),
    ]
    assert [call.arguments for call in model.constraints] == [(0, 0, 1), ((0, 2),)]


def test_named_arrays_domains_and_equal_integers_are_shared():
    model = parse(
        "array [1..2] of int: a = [1000,1000];\nvar 1..3: x;\nvar {1,2,3}: y;\n"
        "constraint int_lin_le(a,[x,y],0);\nconstraint int_lin_ne( a , [x,y] , 0 ) ;\n"
        "solve satisfy;"
    )
    first, second = (call.arguments[0] for call in model.constraints)
    assert first is second
    assert first[0] is first[1]
    assert model.variables[0].domain is model.variables[1].domain


@pytest.mark.parametrize("element", ["int", "bool", "var int", "var bool", "set of int"])
def test_an_empty_array_fits_every_kind_of_array(element):
    model = model_of(f"array [1..0] of {element}: none = [];", "constraint bool_clause(none,[]);")
    assert model.constraints[0].arguments == ((), ())


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("{3,1}", [(1, 1), (3, 3)]),
        ("1..3", [(1, 3)]),
        ("-3..-1", [(-3, -1)]),
        ("1..0", []),
        ("{}", []),
        ("{ 1 , 2 , }", [(1, 2)]),
        ("0x1..0o17", [(1, 15)]),
        ("-4000000000000000000..4000000000000000000", [(-4 * 10**18, 4 * 10**18)]),
        ("1..infinity", [(1, 2**63 - 1)]),
        ("-infinity..0 union {} union 5..infinity", [(-(2**63), 0), (5, 2**63 - 1)]),
    ],
)
def test_sets(text, ranges):
    model = model_of(
        f"set of int: s = {text};", f"constraint set_in(0,{text});", "constraint set_in(0,s);"
    )
    assert [list(call.arguments[1].ranges) for call in model.constraints] == [ranges, ranges]


def test_arrays_of_sets():
    model = model_of(
        "set of int: s = 1..2;",
        "array [1..4] of set of int: d = [{1,2},1..0,s,{}];",
        "constraint mddsat_regular_nfa([],2,1,2,d,1,{2});",
        "constraint mddsat_regular_nfa([],2,1,2,[{1,2},1..0,s,{}],1,{2});",
    )
    expected = (INTERVAL(1, 2), ValueSet(), INTERVAL(1, 2), ValueSet())
    assert [call.arguments[4] for call in model.constraints] == [expected, expected]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0x1F", 31),
        ("-0x1e", -30),
        ("0o17", 15),
        ("007", 7),
        ("-0", 0),
        ("9223372036854775807", 2**63 - 1),
        ("-9223372036854775808", -(2**63)),
    ],
)
def test_integers(text, value):
    model = model_of(f"constraint int_lin_le([{text}],[{text}],{text});")
    coefficients, variables, bound = model.constraints[0].arguments
    assert [*coefficients, *constants(model, variables), bound] == [value] * 3


def test_a_long_array_of_different_integers():
    values = tuple(range(-70_000, 70_000))
    listed = ",".join(map(str, values))
    model = parse(
        f"array [1..{len(values)}] of int: a = [{listed}];\nconstraint array_int_element(1,a,1);\n"
        f"constraint array_int_element(1,[{listed}],1);\nsolve satisfy;"
    )
    assert [call.arguments[1] for call in model.constraints] == [values, values]


def test_an_alias_is_the_same_variable_within_both_domains():
    model = model_of(
        "var 3..9: x;",
        "var 1..5: y :: output_var = x;",
        "var int: free;",
        "array [1..2] of var {4,5,6}: a = [y,free];",
    )
    assert [variable.domain for variable in model.variables] == [INTERVAL(4, 5), INTERVAL(4, 6)]
    assert model.outputs == [Output("y", (0,), False, None)]


def test_a_variable_may_be_given_a_value():
    model = model_of("var int: y :: output_var = 3;", "var bool: b :: output_var = true;")
    assert constants(model, [output.variables[0] for output in model.outputs]) == [3, 1]


def test_a_value_outside_the_domain_empties_that_variable_only():
    model = model_of("var 1..5: y = 7;", "constraint int_le(y,7);")
    domains = [model.variables[index].domain for index in model.constraints[0].arguments]
    assert domains == [ValueSet(), INTERVAL(7, 7)]


def test_outputs():
    model = model_of(
        "var 1..3: x:: output_var:: is_defined_var;",
        "var bool: b ::var_is_introduced :: output_var;",
        "var bool: output_var_like :: not_output_var;",
        "array [1..4] of var int: a:: output_array([0..1,2..3]) = [x,x,x,5];",
        "array [1..0] of var bool: e:: output_array([1..0]) = [];",
        "array [1..1] of bool: p:: output_array([1..1]) = [true];",
    )
    assert model.outputs == [
        Output("x", (0,), False, None),
        Output("b", (1,), True, None),
        Output("a", (0, 0, 0, 3), False, ((0, 1), (2, 3))),
        Output("e", (), True, ((1, 0),)),
        Output("p", (4,), True, ((1, 1),)),
    ]


@pytest.mark.parametrize(
    ("ending", "names"),
    [
        (":: defines_var(x);", ()),
        ("::domain;", ("domain",)),
        (" :: domain:: defines_var(x) ::  bounds ;", ("domain", "bounds")),
        (':: mzn_constraint_name("a;b::c"):: domain;', ("domain",)),
        (r':: f("\";%)", [g(1.5, {1}), h], 1.0..2.0);', ()),
        ("; % :: domain;", ()),
    ],
)
def test_annotations_on_a_constraint(ending, names):
    model = model_of("var int: x;", f"constraint int_le(x,x){ending}")
    assert model.constraints == [Constraint("int_le", (0, 0), names, 2)]


def test_items_may_share_and_span_lines():
    model = model_of("var int: x; var % why\fnot", "int:", "y; constraint int_le(x,", "y);")
    assert [variable.name for variable in model.variables] == ["x", "y"]
    assert model.constraints == [Constraint("int_le", (0, 1), (), 3)]


def test_float_parameters_are_harmless():
    model = model_of(
        "float: f = 2.5e0;",
        "array [1..2] of float: a = [1.0,-2e-3];",
        solve="solve :: restart_geometric(f,7) satisfy;",
    )
    assert model.goal.restarts == Restarts("geometric", 7, 2.5)


@pytest.mark.parametrize("objective", ["k", "4"])
def test_a_constant_objective(objective):
    model = model_of("int: k = 4;", solve=f"solve maximize {objective};")
    assert (model.goal.sense, constants(model, [model.goal.objective])) == ("maximize", [4])


_EXAMPLES = {
    Kind.INT: "1",
    Kind.SET: "1..1",
    Kind.VAR_INT: "x",
    Kind.VAR_BOOL: "b",
    Kind.INT_ARRAY: "[1]",
    Kind.BOOL_ARRAY: "[true]",
    Kind.SET_ARRAY: "[{1}]",
    Kind.VAR_INT_ARRAY: "[x]",
    Kind.VAR_BOOL_ARRAY: "[b]",
}


@pytest.mark.parametrize("predicate", SIGNATURES)
def test_every_predicate_is_accepted(predicate):
    kinds = SIGNATURES[predicate]
    texts = [_EXAMPLES[kind] for kind in kinds]
    if "_mdd" in predicate:
        texts[5 if "cost" in predicate else 4] = "[0]"
    model = model_of("var int: x;", "var bool: b;", f"constraint {predicate}({','.join(texts)});")
    assert [(call.predicate, len(call.arguments)) for call in model.constraints] == [
        (predicate, len(kinds))
    ]


def test_bool_xor_may_have_two_arguments():
    assert model_of("constraint bool_xor(false,true);").constraints[0].arguments == (0, 1)


def annotated(annotations):
    declarations = ("var int: x;", "var bool: b;", "array [1..1] of var int: xs = [x];")
    return model_of(*declarations, solve=f"solve :: {annotations} minimize x;")


def test_searches_and_warm_starts_are_flattened_in_order():
    model = annotated(
        "seq_search([int_search([x,5],first_fail,indomain_max,complete),"
        "seq_search([bool_search([b],dom_w_deg,indomain,complete),warm_start(xs,[3])])])"
        ":: warm_start_array([warm_start([b],[true]),int_search(xs,smallest,indomain_split)])"
    )
    assert model.goal.branchings == (
        Branching((0, 2), "first_fail", "indomain_max"),
        Branching((1,), "dom_w_deg", "indomain"),
        Branching((0,), "smallest", "indomain_split"),
    )
    assert model.goal.warm_start == ((0, 3), (1, 1))
    assert not model.warnings


@pytest.mark.parametrize(
    ("annotation", "restarts"),
    [
        ("restart_none", Restarts("none")),
        ("restart_constant(5)", Restarts("constant", 5)),
        ("restart_linear(6)", Restarts("linear", 6)),
        ("restart_luby(7)", Restarts("luby", 7)),
        ("restart_geometric(1.5,100)", Restarts("geometric", 100, 1.5)),
    ],
)
def test_restarts(annotation, restarts):
    assert annotated(annotation).goal.restarts == restarts


@pytest.mark.parametrize(
    "annotation",
    [
        "relax_and_reconstruct(xs,101)",
        "relax_and_reconstruct(xs,80,[1,2])",
        "my_search",
        "float_search([],0.1,input_order,indomain_split,complete)",
        "restart_luby(0)",
        "restart_geometric(0.5,10)",
        "warm_start(xs,[1,2])",
        "warm_start(xs,[1.5])",
        "int_search(3,input_order,indomain_min,complete)",
    ],
)
def test_advice_that_cannot_be_followed_is_one_warning(annotation):
    model = annotated(f"{annotation} :: {annotation}")
    assert model.goal == ("minimize", 0, (), None, (), 4, ())
    [(line, warning)] = model.warnings
    assert line == 4
    assert annotation.partition("(")[0] in warning


def test_unknown_choices_are_replaced_with_a_warning():
    model = annotated("int_search(xs,afc_max,indomain_best,complete)")
    assert model.goal.branchings == (Branching((0,), "input_order", "indomain_min"),)
    assert [warning.split("`")[1] for _, warning in model.warnings] == ["afc_max", "indomain_best"]


def test_parsing_leaves_the_collector_on():
    parse("solve satisfy;")
    assert gc.isenabled()


@pytest.mark.parametrize("element", ["var set of int", "var float"])
def test_an_empty_array_may_have_any_element_type(element):
    model = model_of(f"array [1..0] of {element}: e:: output_array([1..0]) = [];")
    assert list(model.outputs) == [Output("e", (), False, ((1, 0),))]
