"""Whole commands, ours and the peers', each timed in a process of its own."""

import json
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent / "build" / "bench"


class Failed(Exception):
    """A command failed, a peer is absent, or two answers differ."""


class Run(NamedTuple):
    seconds: float
    peak: int
    """Resident memory, in bytes."""
    out: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*words, statuses=(0,)):
    words = [str(word) for word in words]
    timed = [sys.executable, "-I", "-S", HERE / "stopwatch.py", *words]
    done = subprocess.run(timed, capture_output=True, text=True, cwd=HERE.parent)
    errors, _, figures = done.stderr.rstrip().rpartition("\n")
    if done.returncode not in statuses:
        raise Failed(f"{shlex.join(words)} ended with status {done.returncode}:\n{errors[-2000:]}")
    seconds, peak = figures.split()
    return Run(float(seconds), int(peak), done.stdout)


def python(*words):
    return run(sys.executable, *words)


def tollbook(*words, statuses=(0,)):
    return run(Path(sys.executable).with_name("tollbook"), *words, statuses=statuses)


def probe(*words):
    return python("-m", "benchmarks.probes", *words).json


def stock(*words):
    return run(peers_python(), HERE / "peers" / "stock.py", *words)


def ledger(*words):
    if not shutil.which("ledger"):
        raise Failed("ledger is not installed: `apt-get install ledger`, or choose with --only")
    return run("ledger", "--args-only", *words)


@cache
def peers_python():
    """The peers' own environment, made again whenever their requirements change."""
    folder, wanted = BUILD / "peers", HERE / "peers" / "requirements.txt"
    installed, interpreter = folder / wanted.name, folder / "bin" / "python"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        python("-m", "venv", "--clear", folder)
        run(interpreter, "-m", "pip", "install", "--quiet", "--requirement", wanted)
        shutil.copy(wanted, installed)
    return interpreter
