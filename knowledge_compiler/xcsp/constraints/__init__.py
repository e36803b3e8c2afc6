"""The constraints of XCSP3-core, with one function and one table row each.

The modules follow the families of the specification. A constraint becomes expressions, tables and
diagrams. Any hidden variable is a function of the file's own, so a solver meets each solution once.

At the edges: in `stretch`, a value that is not listed cannot occur. The condition of `cumulative`
holds at all times, so also of the load 0. One `condition` of `binPacking` holds of each bin in use,
and its other forms leave free a bin that they do not list.
"""

from collections.abc import Callable
from typing import NamedTuple

from knowledge_compiler.xcsp.constraints import (
    comparison,
    connection,
    counting,
    generic,
    language,
    packing,
)
from knowledge_compiler.xcsp.declarations import Declarations
from knowledge_compiler.xcsp.document import Element
from knowledge_compiler.xcsp.parts import Parts


class _Kind(NamedTuple):
    post: Callable[[Parts], None]
    parts: str  # the tags that it may hold, as `tag`, or as `tag:attribute:attribute`
    attributes: str = ""


_KINDS = {
    "intension": _Kind(generic.intension, "function"),
    "extension": _Kind(generic.extension, "list supports conflicts"),
    "clause": _Kind(generic.clause, "list"),
    "instantiation": _Kind(generic.instantiation, "list values"),
    "regular": _Kind(language.regular, "list transitions start final"),
    "mdd": _Kind(language.mdd, "list transitions"),
    "precedence": _Kind(language.precedence, "list values:covered"),
    "stretch": _Kind(language.stretch, "list values widths patterns"),
    "alldifferent": _Kind(comparison.all_different, "list matrix except"),
    "allequal": _Kind(comparison.all_equal, "list except"),
    "ordered": _Kind(comparison.ordered, "list matrix lengths operator", "case"),
    "lex": _Kind(comparison.lex, "list matrix operator"),
    "sum": _Kind(counting.weighted_sum, "list coeffs condition"),
    "count": _Kind(counting.count, "list values condition"),
    "nvalues": _Kind(counting.n_values, "list except condition"),
    "cardinality": _Kind(counting.cardinality, "list values:closed occurs"),
    "minimum": _Kind(connection.extremum, "list:startindex index:rank condition"),
    "maximum": _Kind(connection.extremum, "list:startindex index:rank condition"),
    "minimumarg": _Kind(connection.extreme_place, "list:startindex condition", "rank"),
    "maximumarg": _Kind(connection.extreme_place, "list:startindex condition", "rank"),
    "element": _Kind(
        connection.element,
        "list:startindex matrix:startrowindex:startcolindex index:rank value condition",
    ),
    "channel": _Kind(connection.channel, "list:startindex value"),
    "circuit": _Kind(connection.circuit, "list:startindex size"),
    "nooverlap": _Kind(packing.no_overlap, "origins lengths", "zeroignored"),
    "cumulative": _Kind(packing.cumulative, "origins lengths ends heights condition"),
    "binpacking": _Kind(
        packing.bin_packing, "list sizes condition limits loads conditions:startindex"
    ),
    "knapsack": _Kind(packing.knapsack, "list weights profits limit condition"),
}


def post(scope: Declarations, element: Element) -> None:
    kind = _KINDS.get(element.tag)
    if kind is None:
        raise element.fault(f"the constraint <{element.name}> is not supported.")
    element.allow_attributes(*kind.attributes.split())
    kind.post(Parts(scope, element, kind.parts))
