"""The Python examples of the manual run, and its list of public names is right."""

import doctest
import re
from importlib import import_module
from pathlib import Path

import minizinc
import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LIBRARIES = ["mddsat", "knowledge_compiler", "propagator", "encoders", "decision_diagrams"]


def python_blocks(page):
    """Each block, with the number of lines before it."""
    text = page.read_text(encoding="utf-8")
    blocks = re.finditer(r"(?ms)^```py(?:thon|con)?\n(.*?)^```$", text)
    return [(block[1], text.count("\n", 0, block.start(1))) for block in blocks]


def run_examples(page):
    """The blocks of a page share their names. One with prompts must print what it shows."""
    names = {"__name__": "__main__"}
    for code, line in python_blocks(page):
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), line)
            assert doctest.DocTestRunner(verbose=False).run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            exec(compile("\n" * line + code, str(page), "exec"), names)


@pytest.mark.parametrize("page", list(filter(python_blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, driver, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "MZN_SOLVER_PATH"):
        monkeypatch.setenv(name, driver.environment[name])
    minizinc.default_driver.available_solvers(refresh=True)
    run_examples(page)


@pytest.mark.parametrize("example", [">>> x + 1\n3", "assert x == 2"])
def test_a_wrong_example_fails(example, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```python\n>>> x = 1\n```\nText.\n```python\n{example}\n```\n")
    with pytest.raises(AssertionError):
        run_examples(page)


def test_the_listed_names_are_the_public_ones():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `([\w.]+)` \|(.*)\|$", text.partition("## Public names")[2])
    listed = {module: sorted(re.findall(r"`(\w+)`", names)) for module, names in rows}
    modules = [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for library in LIBRARIES
        for path in (ROOT / library).rglob("*.py")
        if re.search(r"(?m)^__all__\b", path.read_text(encoding="utf-8"))
    ]
    public = {name: sorted(import_module(name).__all__) for name in modules if "._" not in name}
    assert listed == public
