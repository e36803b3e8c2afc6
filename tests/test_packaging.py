"""The wheel, installed in a new environment outside the checkout; and what the sdist holds."""

import os
import re
import subprocess
import sys
import tarfile
import tomllib
import venv
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = [path.parent.name for path in ROOT.glob("*/__init__.py")]
PACKAGES.remove("benchmarks")
PIP = [sys.executable, "-m", "pip"]


def succeed(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sources(root, folders, *suffixes):
    files = (file for folder in folders for file in (root / folder).rglob("*"))
    return {file.relative_to(root) for file in files if file.suffix in suffixes}


def distributions(requirements):
    """Those that are required, directly or not."""
    for requirement in map(Requirement, requirements):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            distribution = metadata.distribution(requirement.name)
            yield distribution
            yield from distributions(distribution.requires or ())


class Environment:
    """It borrows the declared dependencies, and no other package, instead of downloading them."""

    def __init__(self, home):
        venv.create(home / "an environment", symlinks=True)
        self.bin = home / "an environment" / "bin"
        [self.packages] = self.bin.parent.glob("lib/python*/site-packages")
        self.options = {"cwd": home, "env": {"HOME": str(home), "PATH": os.environ["PATH"]}}
        entries = {
            Path(distribution.locate_file(file.parts[0]))
            for distribution in distributions(PROJECT["project"]["dependencies"])
            for file in distribution.files
            if file.parts[0] not in ("..", "__pycache__")
        }
        for entry in entries:
            (self.packages / entry.name).symlink_to(entry)

    def run(self, *command):
        return succeed(*command, **self.options)

    def failure(self, *command):
        done = subprocess.run(command, capture_output=True, text=True, **self.options)
        assert done.returncode == 1
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr


@contextmanager
def moved(path):
    path.rename(new := path.with_name("moved"))
    try:
        yield new
    finally:
        new.rename(path)


@pytest.fixture(scope="module")
def installed(tmp_path_factory, minizinc_path):
    home = tmp_path_factory.mktemp("Zoë at home")
    # In the folder where `make` has built them, the kernels are not compiled again.
    reuse = ["--no-build-isolation", "--config-settings", "build-dir=build/kernels"]
    succeed(*PIP, "wheel", "--no-index", "--no-deps", *reuse, "--wheel-dir", home, ROOT)
    environment = Environment(home)
    python = ["--python", environment.bin / "python"]
    environment.run(*PIP, *python, "install", "--no-index", "--no-compile", *home.glob("*.whl"))
    environment.run(environment.bin / "mddsat", "install")
    return environment


def test_the_wheel_holds_every_module_and_the_licence(installed):
    kinds = ".py", ".pyi", ".typed"
    examples = {"mddsat" / path for path in sources(ROOT, ["examples"], *kinds)}
    modules = sources(ROOT, PACKAGES, *kinds)
    assert sources(installed.packages, PACKAGES, *kinds) == modules | examples
    [licence] = installed.packages.glob("mddsat-*.dist-info/licenses/LICENSE")
    assert licence.read_text().startswith("MIT License")


def test_the_installed_wheel_solves_the_roster(installed):
    report = installed.run(installed.bin / "mddsat", "doctor")
    assert str(installed.bin / "fzn-mddsat") in report
    ward = [ROOT / "tests" / "ward" / name for name in ("ward.mzn", "ward.dzn")]
    roster = installed.run("minizinc", "--solver", "mddsat", *ward)
    assert len(re.findall(r"(?m)^\w+[ *]*(?:\|(?: [ELNx.]){7} ){4}\| +\d+$", roster)) == 14


def test_the_installed_wheel_has_the_demo(installed):
    assert "Optimal: objective 2" in installed.run(installed.bin / "mddsat", "demo")
    assert (installed.options["cwd"] / "mddsat-demo" / "roster.html").exists()


def test_a_missing_kernel_or_dependency_is_named(installed):
    mddsat = installed.bin / "mddsat"
    [kernel] = installed.packages.glob("decision_diagrams/_kernel.*.so")
    [dependency] = installed.packages.glob("oxidd-*.dist-info")
    with moved(kernel), moved(dependency):
        report = installed.failure(mddsat, "doctor")
        assert "mddsat doctor" in installed.failure(mddsat, "count", "any.cnf")
    assert re.search(r"FAULT .*: decision_diagrams\.\n +Cure: .*--force-reinstall", report)
    assert re.search(r"FAULT .*: oxidd\.\n +Cure: .*pip install 'oxidd", report)


def test_a_moved_environment_is_named(installed):
    with moved(installed.bin.parent) as new:
        report = installed.failure(new / "bin" / "python", "-m", "mddsat", "doctor")
    assert re.search(r"FAULT .*environment has moved.*\n +Cure: .*--force-reinstall", report)


def test_the_sdist_holds_what_a_build_needs_and_nothing_built(tmp_path):
    script = "import sys, scikit_build_core.build as b; b.build_sdist(sys.argv[1])"
    succeed(sys.executable, "-c", script, tmp_path, cwd=ROOT)
    with tarfile.open(*tmp_path.glob("*.tar.gz")) as archive:
        held = {Path(*Path(name).parts[1:]) for name in archive.getnames()}
    assert held >= sources(ROOT, [*PACKAGES, "mznlib"], ".py", ".pyi", ".cpp", ".h", ".mzn")
    assert held >= {Path("CMakeLists.txt"), Path("LICENSE"), Path("README.md")}
    assert [path for path in held if path.suffix == ".so" or path.parts[0] == "build"] == []
