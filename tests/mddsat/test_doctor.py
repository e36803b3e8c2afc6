"""`mddsat doctor` on set-ups that are broken in one way each."""

import json
import os
import shutil
from pathlib import Path

import pytest

from mddsat import command, registration
from mddsat._diagnosis import installation

ROOT = Path(__file__).parents[2]


@pytest.fixture
def configuration(home, minizinc_path):
    return registration.write_configuration(registration.user_folder())


@pytest.fixture
def doctor(capsys):
    """Each fault that is found, with its cure."""

    def run():
        capsys.readouterr()
        code = command.main(["doctor"])
        lines = capsys.readouterr().out.splitlines()
        faults = [f"{line} {lines[i + 1]}" for i, line in enumerate(lines) if line[:5] == "FAULT"]
        assert all(" Cure: " in fault for fault in faults)
        assert code == bool(faults)
        assert any("solved a small roster" in line for line in lines) != bool(faults)
        return faults

    return run


def script(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


def change(configuration, **settings):
    old = json.loads(configuration.read_text())
    configuration.write_text(json.dumps({**old, **settings}, ensure_ascii=False))


def library(configuration):
    return configuration.with_name("mddsat-mznlib")


def link_elsewhere(configuration):
    link = library(configuration) / "fzn_mdd.mzn"
    link.unlink()
    link.symlink_to("/moved/fzn_mdd.mzn")


DAMAGE = {
    "not registered": Path.unlink,
    "cannot read": lambda file: file.write_text(file.read_text()[:40]),
    "has moved": lambda file: change(file, executable="/moved/bin/fzn-mddsat"),
    "another installation": lambda file: change(file, executable=shutil.which("true")),
    "stale: `version`": lambda file: change(file, version="0.0.1"),
    "stale: `extraFlags`": lambda file: change(file, extraFlags=[["--old", "", "bool", "false"]]),
    "stale: regular.mzn.": lambda file: (library(file) / "regular.mzn").unlink(),
    "stale: gone.mzn.": lambda file: (library(file) / "gone.mzn").symlink_to("/moved/gone.mzn"),
    "stale: fzn_mdd.mzn.": link_elsewhere,
}


@pytest.mark.parametrize("words", DAMAGE)
def test_a_damaged_registration_is_named(configuration, doctor, words):
    DAMAGE[words](configuration)
    [fault] = doctor()
    assert words in fault
    assert "mddsat install`" in fault.replace("'", "")
    assert "Delete" not in fault


def test_a_registration_that_hides_the_right_one_is_named(configuration, doctor, home, monkeypatch):
    hiding = registration.write_configuration(home / "solvers")
    change(hiding, executable="/moved/bin/fzn-mddsat")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(hiding.parent))
    [fault] = doctor()
    assert f"Delete {hiding}" in fault
    hiding.unlink()
    assert doctor() == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "not on PATH"),
        ("echo MiniZinc to FlatZinc converter, version 2.6.3, build 1", "2.6.3 is too old"),
        ("echo libgecode.so is missing >&2; exit 127", "libgecode.so is missing"),
    ],
)
def test_an_unfit_minizinc_is_named(configuration, doctor, home, monkeypatch, text, words):
    if text:
        script(home / "minizinc", f"#!/bin/sh\n{text}\n")
    monkeypatch.setenv("PATH", str(home))
    [fault] = doctor()
    assert words in fault
    assert "Install MiniZinc 2.6.4 or later" in fault


def test_versions_compare_as_numbers_and_graphviz_is_optional(
    configuration, doctor, home, monkeypatch, minizinc_path
):
    newer = f'[ "$1" = --version ] && echo version 2.10.0 || exec "{minizinc_path}" "$@"'
    script(home / "minizinc", f"#!/bin/sh\n{newer}\n")
    monkeypatch.setenv("PATH", str(home))
    assert doctor() == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#!/moved/bin/python\n", "its environment has moved"),
        ("#!/bin/sh\necho =====UNSATISFIABLE=====\n", "roster is not solved"),
    ],
)
def test_a_solver_that_fails_is_named(home, doctor, monkeypatch, text, words):
    solver = script(home / "bin" / "fzn-mddsat", text)
    monkeypatch.setattr(registration, "executable", lambda: solver)
    command.main(["install"])
    [fault] = doctor()
    assert words in fault


def test_every_kernel_is_checked():
    assert set(installation.KERNELS) == {folder.parent.name for folder in ROOT.glob("*/kernel")}


def test_a_kernel_that_is_older_than_its_sources_is_noted(tmp_path, monkeypatch):
    for package in installation.KERNELS:
        (tmp_path / package / "kernel").mkdir(parents=True)
        (tmp_path / package / "kernel" / "a.h").touch()
        (tmp_path / package / "_kernel.so").touch()
    monkeypatch.setattr(installation, "_ROOT", tmp_path)
    assert installation.check_kernels().verdict == "ok"
    os.utime(tmp_path / "propagator" / "_kernel.so", (0, 0))
    verdict, fact, cure = installation.check_kernels()
    assert (verdict, cure) == ("note", f"Run `make` in {tmp_path}.")
    assert fact.endswith(": propagator.")
