"""Files of every format, as people save them, and the limits."""

import bz2
import codecs
import gzip
import lzma
import random
import subprocess
from itertools import product

import pytest

from decision_diagrams.nnf import Gate, Nnf, write_c2d
from knowledge_compiler import FileError, LimitReached, compile_files
from tests.knowledge_compiler.networks import ignore, rows

# Each has three solutions.
TEXTS = {
    "a.cnf": "c é\np cnf 2 1\n1 2 0\n",
    "c2d.nnf": "nnf 5 4 2\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n",
    "d4.nnf": "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n",
    "a.fzn": "% é\nvar 1..3: x :: output_var;\nvar 1..9: hidden;\nsolve satisfy;\n",
    "3.xml": '<?xml version="1.0" encoding="ISO-8859-1"?>\n<instance format="XCSP3" type="CSP">\n'
    '<variables><var id="é"> 1..3 </var></variables></instance>',
    "2.xml": '<INSTANCE><Domains><Domain NAME="d">1..3</Domain></Domains>\n'
    '<Variables><Variable Name="é" Domain="d"/></Variables></INSTANCE>',
}
SAVINGS = [
    str.encode,
    lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    lambda text: text.encode("utf-16"),
    lambda text: gzip.compress(text.encode("latin-1")),
    lambda text: bz2.compress(text.encode()),
    lambda text: lzma.compress(text.encode(), preset=0),
    lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE, preset=0),
]


@pytest.fixture
def write(tmp_path):
    def written(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return written


@pytest.mark.parametrize("name", TEXTS)
def test_the_format_and_the_packing_are_told_by_content(name, write):
    for saved in SAVINGS:
        assert compile_files(write("input", saved(TEXTS[name])), warn=ignore).count() == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "input: this is not XCSP"),
        ("hello", "input: this is not XCSP"),
        ("p cnf 1 1\nx 0\n", "input:2: "),
        ("p cnf 2000000000 0\n", "2,000,000,000 variables"),
        ("var 1..3: x;\nconstraint circuit([x]);\nsolve satisfy;", "input:2: .*circuit"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(content, message, write):
    with pytest.raises(FileError, match=message):
        compile_files(write("input", content))


def test_a_d4_file_takes_its_number_of_variables_or_warns(write):
    path, warnings = write("a.nnf", TEXTS["d4.nnf"]), []
    assert compile_files(path, variable_count=5, warn=warnings.append).count() == 24
    assert not warnings
    assert compile_files(path, warn=warnings.append).count() == 3
    assert "assuming 2" in warnings[0]
    with pytest.raises(FileError, match="only for an NNF file"):
        compile_files(write("a.cnf", TEXTS["a.cnf"]), variable_count=5)


def test_a_formula_has_the_names_in_its_comments_if_all_are_named(write):
    named = compile_files(write("a.cnf", "c 1 roof\nc 2 sun roof\np cnf 2 1\n1 -2 0\n"))
    assert list(named.given({"sun roof": True}).solutions()) == [{"roof": True, "sun roof": True}]
    assert named.given({"1": False}).count() == 1
    assert compile_files(write("b.cnf", "c 2 variables\np cnf 2 0\n")).variables == ("1", "2")


@pytest.mark.parametrize("seed", range(40))
def test_any_circuit_is_counted_right_deterministic_or_not(seed, tmp_path):
    rng = random.Random(seed)
    nodes = [1, -1, 2, -2, 3, -3, 4, -4]
    for _ in range(rng.randint(1, 5)):
        children = rng.sample(range(len(nodes)), rng.choice([0, 1, 2, 2, 2, 3]))
        nodes.append(Gate(rng.choice(["and", "or"]), tuple(children)))
    nnf = Nnf(nodes, 5)
    with open(tmp_path / "a.nnf", "w") as file:
        write_c2d(nnf, file)
    expected = [
        bits
        for bits in product((False, True), repeat=5)
        if nnf.accepts(v if bit else -v for v, bit in enumerate(bits, 1))
    ]
    assert rows(compile_files(tmp_path / "a.nnf", warn=ignore)) == expected


def test_a_minizinc_count_is_what_all_solutions_lists(write, minizinc_path):
    model = write(
        "m.mzn",
        'include "table.mzn"; int: n; array [1..2, 0..1] of var 1..n: x; var 1..n: unseen;'
        "var bool: b = unseen > x[1, 0]; constraint sum(x) = unseen + 4;"
        'constraint table([x[1, 0], x[1, 1]], [|1, 2|2, 2|3, 1|]); output ["\\(x) \\(b)\\n"];',
    )
    files = [model, write("d.dzn", "n = 3;")]
    command = [minizinc_path, "--solver", "gecode", "-G", "std", "-a", *files]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    mddg = compile_files(*files)
    assert mddg.count() == listed.count("----------") > 5
    assert "x[2,0]" in mddg.variables


def test_packed_minizinc_keeps_its_includes_and_its_enums(write, minizinc_path):
    write("rules.mzn", "constraint pick[Big] != 'deep blue';")
    text = 'include "rules.mzn"; enum Size; enum Hue; array [Size] of var Hue: pick;'
    data = "Size = {Small, Big};\r\nHue = {red, 'deep blue'};".encode("utf-16")
    mddg = compile_files(write("m.mzn.gz", gzip.compress(text.encode())), write("D.DZN", data))
    assert mddg.remaining_values() == {
        "pick[Small]": {"red": 1, "deep blue": 1},
        "pick[Big]": {"red": 2},
    }


def test_an_objective_is_ignored_with_a_warning(write):
    with pytest.warns(UserWarning, match="a.fzn:2: the objective is ignored"):
        mddg = compile_files(write("a.fzn", "var 1..3: x :: output_var;\nsolve minimize x;"))
    assert mddg.count() == 3


@pytest.fixture
def endless(write):
    rng = random.Random(0)
    clauses = ([rng.choice([v, -v]) for v in rng.sample(range(1, 301), 3)] for _ in range(600))
    return write("a.cnf", "p cnf 300 600\n" + "".join("{} {} {} 0\n".format(*c) for c in clauses))


def test_limits_end_a_compilation(endless):
    with pytest.raises(LimitReached, match=r"time limit of 0\.1 s"):
        compile_files(endless, seconds=0.1)
    with pytest.raises(LimitReached, match="memory limit of 1 MB"):
        compile_files(endless, megabytes=1)


def test_progress_is_reported_and_may_end_the_search(endless):
    reports = []

    def watch(progress):
        reports.append(progress)
        if len(reports) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compile_files(endless, progress=watch)
    assert reports[0].nodes < reports[2].nodes
    assert 0 <= reports[2].done < 1
