"""The solvers that can be compared, and their MiniZinc configurations.

Chuffed as shipped decomposes `regular`. For `chuffed-mdd`, a copy of its library annotates each one
with `:: mdd`. `cp-sat` is mddsat's `--engine cp-sat`. Debian's library for Gecode fails on models
that include globals.mzn. A peer that is not installed is reported as missing, and is not scored.
"""

import dataclasses
import importlib.util
import json
import shlex
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import minizinc

from benchmarks.errors import BenchmarkError
from benchmarks.process import execute
from mddsat.registration import write_configuration

Configuration = dict[str, Any]
# MiniZinc lists these, but refuses them in a file.
_LISTED_ONLY = ("extraInfo", "configFile", "defaultFlags", "isDefault")

# Chuffed posts its MDD propagator when the call carries the bare atom `mdd`. Its own library
# declares that annotation only with arguments, a form that its `regular` does not look for.
_ANNOTATED_REGULAR = """\
annotation mdd;
predicate chuffed_regular(array [int] of var int: word, int: states, int: symbols,
                          array [int] of int: next, int: start, set of int: accepting);
predicate fzn_regular(array [int] of var int: word, int: states, int: symbols,
                      array [int, int] of int: next, int: start, set of int: accepting) =
  chuffed_regular(word, states, symbols, array1d(next), start, accepting) :: mdd;
"""


class MissingSolver(BenchmarkError):
    """The solver is not installed."""


def find_driver(executable: str) -> minizinc.Driver:
    path = shutil.which(executable)
    if path is None:
        raise BenchmarkError(f"{executable}: no such program; install MiniZinc or use --minizinc")
    return minizinc.Driver(Path(path).absolute())


def installed(driver: minizinc.Driver, identifier: str) -> Configuration:
    """The configuration that MiniZinc finds for a solver, with absolute paths."""
    # Solver.lookup drops the resolved paths, which a copy of the configuration needs.
    listing = execute([driver.executable, "--solvers-json"], deadline=60)
    if listing.exit_code != 0:
        raise BenchmarkError(f"{driver.executable} --solvers-json: {listing.complaint}")
    for entry in json.loads(listing.stdout):
        if entry["id"] == identifier and "executable" in entry["extraInfo"]:
            return {**entry, **entry["extraInfo"]}
    raise MissingSolver(f"MiniZinc finds no {identifier}; put its folder on MZN_SOLVER_PATH")


def _renamed(configuration: Configuration) -> Configuration:
    # Even when given a configuration file, MiniZinc runs an installed solver of the same id and
    # version in its place, without a word.
    return {**configuration, "id": "org.mddsat.under-measurement"}


def register_mddsat(folder: Path) -> Path:
    """A configuration file that runs this checkout, whatever else is registered."""
    path = write_configuration(folder)
    path.write_text(json.dumps(_renamed(json.loads(path.read_text()))))
    return path


def register_behind(prefix: Sequence[str], configuration: Configuration, path: Path) -> Path:
    """A configuration file that starts the solver through a prefix, such as a `MemoryMeter`'s."""
    path.write_text(json.dumps(_behind(prefix, configuration)))
    return path


def _behind(prefix: Sequence[str], configuration: Configuration) -> Configuration:
    executable = configuration["executable"]
    words = [executable] if isinstance(executable, str) else executable
    kept = {key: value for key, value in configuration.items() if key not in _LISTED_ONLY}
    return {**_renamed(kept), "executable": [*prefix, *words]}


def _mddsat(driver: minizinc.Driver, folder: Path) -> Configuration:
    return dict(json.loads(write_configuration(folder).read_text()))


def _cp_sat(driver: minizinc.Driver, folder: Path) -> Configuration:
    if importlib.util.find_spec("ortools") is None:
        raise MissingSolver("the Python package ortools is not installed")
    return _mddsat(driver, folder)


def _gecode(driver: minizinc.Driver, folder: Path) -> Configuration:
    return installed(driver, "org.gecode.gecode")


def _chuffed(driver: minizinc.Driver, folder: Path) -> Configuration:
    return installed(driver, "org.chuffed.chuffed")


def _chuffed_mdd(driver: minizinc.Driver, folder: Path) -> Configuration:
    shipped = _chuffed(driver, folder)
    library = folder / "library"
    shutil.copytree(shipped["mznlib"], library, copy_function=shutil.copyfile)
    (library / "fzn_regular.mzn").write_text(_ANNOTATED_REGULAR)
    return {**shipped, "mznlib": str(library)}


@dataclass(frozen=True)
class Contender:
    name: str
    configure: Callable[[minizinc.Driver, Path], Configuration]
    flags: tuple[str, ...] = ()
    peer: bool = False

    def solver(
        self, driver: minizinc.Driver, folder: Path, prefix: Sequence[str]
    ) -> minizinc.Solver:
        """The solver, its executable behind `prefix`. What it needs is written to `folder`."""
        configuration = _behind(prefix, self.configure(driver, folder))
        # MiniZinc's default for a missing key; the package's is the opposite.
        configuration.setdefault("needsSolns2Out", True)
        known = {field.name for field in dataclasses.fields(minizinc.Solver)}
        return minizinc.Solver(**{key: configuration[key] for key in known & set(configuration)})


CONTENDERS = (
    Contender("mddsat", _mddsat),
    Contender("mddsat-propagate", _mddsat, ("--strategy", "propagate")),
    Contender("chuffed", _chuffed, peer=True),
    Contender("chuffed-mdd", _chuffed_mdd, peer=True),
    Contender("gecode", _gecode, peer=True),
    Contender("cp-sat", _cp_sat, ("--engine", "cp-sat"), peer=True),
)


def select_contenders(names: Sequence[str] | None, variants: Sequence[str]) -> list[Contender]:
    """The named solvers (None: all), then mddsat once for each variant `NAME=FLAGS`."""
    table = {contender.name: contender for contender in CONTENDERS}
    for name in names or ():
        if name not in table:
            raise BenchmarkError(f"no solver `{name}`; choose from {', '.join(table)}")
    chosen = {name: table[name] for name in (table if names is None else names)}
    for variant in variants:
        name, _, flags = variant.partition("=")
        if not name or not flags:
            raise BenchmarkError(f"--variant {variant}: expected NAME=FLAGS")
        if name in table or name in chosen:
            raise BenchmarkError(f"--variant {variant}: the name `{name}` is taken")
        chosen[name] = Contender(name, _mddsat, tuple(shlex.split(flags)))
    return list(chosen.values())
