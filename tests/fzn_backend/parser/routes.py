"""The parser with and without its shortcuts."""

from cp_solver.errors import InputError
from decision_diagrams.text_files import normalised
from fzn_backend.parser.loading import encoded, load

SAMPLE = """\
predicate mddsat_table_int(array [int] of var int: x,array [int] of int: t);
array [1..2] of int: c = [1,-1];
array [1..2] of bool: p = [true,false];
array [1..4] of set of int: d = [{1,2},1..0,2..2,{}];
var 1..3: x:: output_var;
var {1,3}: y ::var_is_introduced :: is_defined_var;
var int: z;
var 2..3: w:: output_var = y;
var 1..2: k = 2;
var bool: t = true;
var bool: b ::var_is_introduced :: is_defined_var;
array [1..3] of var int: a:: output_array([1..3]) = [x,y,2];
array [1..2] of var bool: e ::var_is_introduced  = [b,true];
constraint int_eq_reif(x,1,b):: defines_var(b);
constraint int_lin_le(c,[x,z],-4):: domain:: defines_var(z);
constraint bool_clause(e,[]):: mzn_constraint_name("rule");
constraint int_le(x,-7):: mzn_path("a\\"b"):: mzn_check([x,y]);
constraint set_in(z,{-5,7});
constraint array_bool_element(x,p,b);
constraint mddsat_table_int(c,[1,2,3,4]);
constraint mddsat_regular_nfa(a,2,1,2,d,1,1..2);
solve :: int_search(a,input_order,indomain_min,complete) minimize z;
"""


def outcome(text, *, shortcuts):
    """The model, or the line and cause of the error."""
    try:
        return load(encoded(normalised(text)), shortcuts=shortcuts)
    except InputError as error:
        return error.line, error.cause


def parse_by_both_routes(text):
    result = outcome(text, shortcuts=True)
    assert result == outcome(text, shortcuts=False), text
    return result
