from fzn_backend.model import Output
from fzn_backend.output import SolutionFormat, statistics_text


def test_a_solution():
    outputs = [
        Output("x", (0,), False, None),
        Output("a", (1, 2, 0, 1), False, ((0, 1), (2, 3))),
        Output("b", (1,), True, None),
        Output("none", (), False, ((1, 0),)),
        Output("bs", (2, 1), True, ((1, 2),)),
    ]
    assert SolutionFormat(outputs).text([-7, 1, 0]) == (
        "x = -7;\n"
        "a = array2d(0..1, 2..3, [1, 0, -7, 1]);\n"
        "b = true;\n"
        "none = array1d(1..0, []);\n"
        "bs = array1d(1..2, [false, true]);\n"
        "----------\n"
    )


def test_a_solution_with_no_outputs_is_only_the_separator():
    assert SolutionFormat([]).text([3]) == "----------\n"


def test_statistics():
    assert statistics_text({"nodes": 3, "solveTime": 1e-5, "method": 'a "b"'}) == (
        "%%%mzn-stat: nodes=3\n"
        "%%%mzn-stat: solveTime=0.000010\n"
        '%%%mzn-stat: method="a \\"b\\""\n'
        "%%%mzn-stat-end\n"
    )
