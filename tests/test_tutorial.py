"""The commands of the tutorial print what it shows, and the README's model is solved."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text)


def printed(command, folder):
    words = [sys.executable, "-m", *shlex.split(command)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(words, cwd=folder, encoding="utf-8", **pipes).stdout


def pattern(line):
    """Dots stand for any lines, and a nurse's row for any other of hers."""
    if line == "...":
        return r"(?:.*\n)*?"
    if row := re.fullmatch(r"(\w+)(?: +(?:Early|Night|Off)){7}(?: +\d){3}", line):
        return rf"{row[1]}(?: +(?:Early|Night|Off)){{7}}(?: +\d){{3}}\n"
    return re.escape(line) + r"\n"


@pytest.mark.parametrize(
    "session", blocks("docs/tutorial.md", "console"), ids=lambda text: text.partition("\n")[0][9:]
)
def test_a_command_of_the_tutorial_prints_what_is_shown(session, tmp_path):
    for model in blocks("docs/tutorial.md", "minizinc"):
        (tmp_path / model.split()[1]).write_text(model, encoding="utf-8")
    command, *shown = session.splitlines()
    output = printed(command.removeprefix("$ "), tmp_path)
    assert re.fullmatch("".join(map(pattern, shown)), output), output
    assert all((tmp_path / name).stat().st_size for name in re.findall(r"-o (\S+)", command))


def test_the_model_of_the_readme_shares_the_nights(tmp_path):
    [model] = blocks("README.md", "minizinc")
    (tmp_path / "model.mzn").write_text(model)
    output = printed("mddsat solve model.mzn -o roster.html", tmp_path)
    assert output.endswith("Optimal: objective 3, gap 0.0%\n")  # 14 nights for 6 nurses
