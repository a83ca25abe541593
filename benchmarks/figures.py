"""A result beside its target, and the table of them."""

import os
import platform
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import NamedTuple

MB = 1_000_000


class Figure(NamedTuple):
    figure: str
    ours: str
    beside: str
    ratio: str
    target: str
    met: bool
    runs: int
    samples: dict
    """Each run's seconds or bytes."""

    def row(self):
        *cells, met, runs, _ = self
        return _row(*cells, "met" if met else "**missed**", runs)


def duration(seconds):
    return (
        f"{seconds:.2f} s" if seconds >= 1 else f"{1000 * seconds:.{2 if seconds < 0.1 else 0}f} ms"
    )


def speed(figure, ours, peer, theirs, at_least):
    ratio = median(theirs) / median(ours)
    verdict = f"{ratio:.2f} times the speed", f"at least {at_least}", ratio >= at_least
    return _compared(figure, ours, peer, theirs, verdict)


def cost(figure, ours, peer, theirs, at_most):
    ratio = median(ours) / median(theirs)
    verdict = f"{ratio:.2f} times the time", f"at most {at_most}", ratio <= at_most
    return _compared(figure, ours, peer, theirs, verdict)


def _compared(figure, ours, peer, theirs, verdict):
    times = duration(median(ours)), f"{peer}: {duration(median(theirs))}"
    return Figure(figure, *times, *verdict, len(ours), {"ours": ours, "beside": theirs})


def memory(figure, runs, under_mb):
    """The highest of the runs, since a limit must hold in each."""
    peaks, seconds = [run.peak for run in runs], [run.seconds for run in runs]
    ours = f"{max(peaks) / MB:.0f} MB (in {duration(median(seconds))})"
    verdict = f"under {under_mb:,} MB", max(peaks) < under_mb * MB
    samples = {"bytes": peaks, "seconds": seconds}
    return Figure(f"Peak memory: {figure}", ours, "", "", *verdict, len(runs), samples)


def table(figures):
    heads = "Figure", "Ours", "Beside", "Ratio", "Target", "Result", "Runs"
    return "\n".join((_row(*heads), _row(*["---"] * len(heads)), *(f.row() for f in figures)))


def _row(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def hardware():
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else ()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = next(models, platform.machine())
    return f"{processor}, {os.cpu_count()} cores, {size:.0f} GiB, {platform.system()}"


def versions():
    packages = (f"{name} {version(name)}" for name in ("tollbook", "SQLAlchemy", "eventsourcing"))
    return ", ".join((f"Python {platform.python_version()}", *packages))
