"""The cactus plot: how many instances each solver solves within a given time."""

from collections.abc import Collection, Mapping, Sequence
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter


def draw_cactus(
    path: Path,
    times: Mapping[str, Sequence[float]],
    *,
    peers: Collection[str],
    instances: int,
    limit: float,
) -> None:
    """`times` has, for each solver, the seconds of the runs that it solved."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    for (solver, seconds), marker in zip(times.items(), cycle("osD^vPX*")):
        axes.plot(
            range(1, len(seconds) + 1),
            sorted(seconds),
            label=f"{solver} ({len(seconds)})",
            linestyle="--" if solver in peers else "-",
            marker=marker,
            markersize=4,
        )
    fastest = min((min(seconds) for seconds in times.values() if seconds), default=limit / 10)
    axes.axhline(limit, color="grey", linewidth=0.8)
    axes.set_yscale("log")
    axes.set_xlim(0, instances + 0.5)
    axes.set_ylim(fastest / 1.5, limit * 1.3)
    axes.set_xlabel(f"Instances solved, of {instances}")
    axes.set_ylabel(f"Seconds for the whole command (limit {limit:g})")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", title="Solver (solved)", frameon=False)
    figure.savefig(path, dpi=130)
