"""The hardware and versions that a measurement was made with."""

import os
import platform
import re
from pathlib import Path

import minizinc

from benchmarks.process import execute

CHECKOUT = Path(__file__).resolve().parent.parent


def describe_machine(driver: minizinc.Driver) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return {
        "Processor": model[1] if model else platform.machine(),
        "Cores": str(len(os.sched_getaffinity(0))),
        "Memory": f"{memory / 2**30:.0f} GB",
        "System": f"{platform.system()} {platform.machine()}",
        "Python": platform.python_version(),
        "MiniZinc": ".".join(map(str, driver.parsed_version)),
    }


def revision() -> str:
    """The checkout's commit, or nothing outside a Git work tree."""
    git = execute(["git", "describe", "--always", "--dirty"], deadline=30, folder=CHECKOUT)
    return git.stdout.decode().strip() if git.exit_code == 0 else ""
