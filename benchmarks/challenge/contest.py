"""The command `python -m benchmarks challenge`."""

import argparse
import json
import shlex
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.challenge.entries import YEARS, choose_entries
from benchmarks.challenge.official import official_outcome
from benchmarks.challenge.report import Match, describe, doubts, report
from benchmarks.challenge.runs import Ledger, run_entry
from benchmarks.process import MemoryMeter
from benchmarks.solvers import find_driver, installed, register_behind, register_mddsat

_PEER = "org.chuffed.chuffed"


def add_contest_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("checkout", type=Path, metavar="MZN_CHALLENGE", help="a checkout of MiniZinc/mzn-challenge")
    add("--official", type=Path, metavar="SITE", help="a checkout of MiniZinc/minizinc.github.io")
    add("--data", choices=("smallest", "median"), default="smallest", help="default: smallest")
    add("--years", type=int, nargs="+", default=YEARS, metavar="YEAR", help="default: 2019 to 2023")
    add("--models", nargs="+", default=[], metavar="GLOB", help="only these, as in 'yumi-*'")
    add("--flags", default="", metavar="FLAGS", help="for mddsat, as in --flags='--no-merge'")
    add("--again", nargs="+", default=[], choices=("mddsat", "chuffed"), help="measure afresh")


def run_contest(arguments: argparse.Namespace) -> bool:
    """Prints the report, and returns whether every answer is beyond doubt."""
    entries = choose_entries(
        arguments.checkout,
        arguments.years,
        median=arguments.data == "median",
        patterns=arguments.models,
    )
    driver = find_driver(arguments.minizinc)
    peer = installed(driver, _PEER)
    version = ".".join(map(str, driver.parsed_version))
    ledger = Ledger(arguments.results / f"challenge-{arguments.limit:g}s-minizinc-{version}.json")
    matches = []
    with tempfile.TemporaryDirectory(prefix="mddsat-challenge-") as scratch:
        folder = Path(scratch)
        meter, own = MemoryMeter(folder), json.loads(register_mddsat(folder).read_text())
        solvers = {
            name: (str(register_behind(meter.prefix, configuration, folder / f"{name}.msc")), flags)
            for name, configuration, flags in (
                ("mddsat", own, shlex.split(arguments.flags)),
                ("chuffed", peer, []),
            )
        }
        for entry in entries:
            outcomes = []
            for name, (solver, flags) in solvers.items():
                key = " ".join([f"{entry.year}/{entry.name}", name, *flags])
                if key not in ledger.outcomes or name in arguments.again:
                    command = [str(driver.executable), "--solver", solver, *flags]
                    outcome = run_entry(command, entry, arguments.limit)
                    ledger.record(key, replace(outcome, megabytes=meter.take_megabytes()))
                    print(f"{key}: {describe(ledger.outcomes[key])}", file=sys.stderr)
                outcomes.append(ledger.outcomes[key])
            official = arguments.official and official_outcome(arguments.official, entry)
            matches.append(
                Match(entry.name, outcomes[0], outcomes[1], official, entry.has_diagrams)
            )
    print(report(matches))
    found = list(doubts(matches))
    for doubt in found:
        print(doubt, file=sys.stderr)
    return not found
