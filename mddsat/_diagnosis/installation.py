"""Checks of the Python environment that mddsat is installed in."""

import re
import shlex
import sys
from importlib import import_module, metadata
from importlib.machinery import PathFinder
from pathlib import Path

from mddsat import registration
from mddsat._diagnosis.finding import Finding, Verdict
from mddsat._diagnosis.programs import ask

KERNELS = (
    "decision_diagrams",
    "propagator",
    "cp_solver",
    "fzn_backend",
    "symbolic_sat",
    "knowledge_compiler",
)
_ROOT = Path(__file__).parents[2]


def check_solver() -> Finding:
    try:
        version, executable = registration.version(), registration.executable()
        registration.link_targets()
    except registration.RegistrationError as error:
        return Finding(Verdict.FAULT, f"The installation is incomplete: {error}", reinstall())
    reply = ask(executable, "--version")
    if reply.succeeded:
        return Finding(Verdict.OK, f"mddsat {version}: {executable}")
    fact = f"{executable} does not start, as when its environment has moved ({reply.complaint})."
    return Finding(Verdict.FAULT, fact, reinstall())


def check_dependencies() -> Finding:
    requirements = [
        requirement
        for distribution in metadata.distributions(name="mddsat")
        for requirement in distribution.requires or ()
        if "extra ==" not in requirement
    ]
    missing = [requirement for requirement in requirements if not _is_installed(requirement)]
    if not missing:
        return Finding(Verdict.OK, "The Python packages that mddsat needs are installed.")
    command = shlex.join([sys.executable, "-m", "pip", "install", *missing])
    fact = f"Python packages are missing: {', '.join(map(_name, missing))}."
    return Finding(Verdict.FAULT, fact, f"Run `{command}`.")


def _name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0]


def _is_installed(requirement: str) -> bool:
    return any(True for _ in metadata.distributions(name=_name(requirement)))


def check_kernels() -> Finding:
    rebuild = f"Run `make` in {_ROOT}." if _is_checkout() else reinstall()
    files = {package: _kernel_file(package) for package in KERNELS}
    if missing := [package for package, file in files.items() if file is None]:
        python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
        fact = f"Kernels are not compiled for {python}: {', '.join(missing)}."
        return Finding(Verdict.FAULT, fact, rebuild)
    for package in KERNELS:
        try:
            import_module(f"{package}._kernel")
        except ImportError as error:
            return Finding(
                Verdict.FAULT, f"The kernel of {package} does not load: {error}", rebuild
            )
    if stale := [package for package, file in files.items() if file and _is_stale(file)]:
        fact = f"Kernels are older than their sources: {', '.join(stale)}."
        return Finding(Verdict.NOTE, fact, rebuild)
    return Finding(Verdict.OK, "The compiled kernels load.")


def _kernel_file(package: str) -> Path | None:
    """Found without importing the package, which would fail on any missing kernel below it."""
    found = PathFinder.find_spec("_kernel", [str(_ROOT / package)])
    return Path(found.origin) if found and found.origin else None


def _is_stale(kernel: Path) -> bool:
    sources = [file for file in kernel.parent.glob("kernel/**/*") if file.suffix in (".cpp", ".h")]
    # Installing may round the kernel's time down to a second.
    return any(source.stat().st_mtime > kernel.stat().st_mtime + 1 for source in sources)


def _is_checkout() -> bool:
    return (_ROOT / "propagator" / "kernel").is_dir()


def reinstall() -> str:
    if _is_checkout():
        return f"In {_ROOT}, run `rm -rf .venv build`, then `make demo`."
    pip = shlex.join([sys.executable, "-m", "pip", "install", "--force-reinstall"])
    return f"Run `{pip} SOURCE`, where SOURCE is mddsat's wheel, sdist, folder or git URL."
