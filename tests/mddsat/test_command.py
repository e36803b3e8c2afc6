"""`mddsat install` and `mddsat uninstall`, under a temporary home."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from mddsat import command, registration

MDDSAT = Path(sysconfig.get_path("scripts")) / "mddsat"


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "a home"
    folder.mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    monkeypatch.chdir(tmp_path)
    return folder


def output_of(*arguments, **options):
    return subprocess.run(arguments, capture_output=True, text=True, check=True, **options).stdout


def registered(minizinc_path):
    """The entries for mddsat in the list from which the IDE fills its menu."""
    solvers = json.loads(output_of(minizinc_path, "--solvers-json"))
    return [solver for solver in solvers if solver["name"] == "mddsat"]


def test_install_registers_once_and_uninstall_leaves_nothing(home, minizinc_path):
    folder = home / ".minizinc" / "solvers"
    assert registered(minizinc_path) == []

    for _ in range(2):
        assert str(folder / "mddsat.msc") in output_of(MDDSAT, "install")
    [solver] = registered(minizinc_path)
    assert set(solver["stdFlags"]) == {"-a", "-i", "-n", "-f", "-s", "-v", "-p", "-r", "-t"}
    assert {"--strategy", "--engine"} <= {row[0] for row in solver["extraFlags"]}

    (folder / "notes.txt").write_text("not ours")
    assert "Removed" in output_of(MDDSAT, "uninstall")
    assert registered(minizinc_path) == []
    assert [path.name for path in folder.iterdir()] == ["notes.txt"]
    assert "nothing to remove" in output_of(MDDSAT, "uninstall")


def test_the_installed_solver_needs_no_path(home, minizinc_path):
    output_of(MDDSAT, "install")
    model = home / "model.mzn"
    model.write_text("var 1..9: x; constraint x * x = 49;")
    text = output_of(minizinc_path, "--solver", "mddsat", model, env={**os.environ, "PATH": ""})
    assert text == "x = 7;\n----------\n"


def test_install_drops_the_links_of_an_earlier_version(home):
    path = registration.write_configuration(Path("relative"))
    library = Path(json.loads(path.read_text())["mznlib"])
    (library / "fzn_gone.mzn").symlink_to(home / "gone.mzn")
    registration.write_configuration(Path("relative"))
    assert library.is_absolute()
    assert {link.exists() for link in library.iterdir()} == {True}


def test_install_says_when_minizinc_is_missing(home, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(home))
    assert command.main(["install"]) == 0
    assert "`minizinc` is not on PATH" in capsys.readouterr().out


def test_a_folder_that_cannot_be_made_is_one_line(home, capsys):
    (home / ".minizinc").write_text("a file in the way")
    assert command.main(["install"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("mddsat: ")
    assert str(home / ".minizinc") in line


def test_a_missing_solver_command_is_one_line_and_registers_nothing(home, monkeypatch, capsys):
    monkeypatch.setattr(sysconfig, "get_path", lambda name, scheme: str(home))
    assert command.main(["install"]) == 1
    assert f"fzn-mddsat is not in {home}" in capsys.readouterr().err
    assert list(home.iterdir()) == []


def test_no_subcommand_lists_the_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        command.main([])
    assert "usage: mddsat" in capsys.readouterr().err


def test_importing_the_package_loads_nothing_else():
    script = "import sys; old = set(sys.modules); import mddsat; print(*set(sys.modules) - old)"
    assert output_of(sys.executable, "-c", script).split() == ["mddsat"]
