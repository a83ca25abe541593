"""Measures Tollbook beside its peers. A missed target is reported; a wrong answer fails the run."""

import argparse
import json
import sys
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.bench import Bench
from benchmarks.commands import BUILD, Failed, ledger, peers_python, run
from benchmarks.figures import hardware, table, versions
from benchmarks.measurements import MEASUREMENTS, WITHOUT_A_DATABASE
from benchmarks.stores import open_store


def names(text):
    chosen = text.split(",")
    if unknown := [name for name in chosen if name not in MEASUREMENTS]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is none of {', '.join(MEASUREMENTS)}")
    return chosen


def count(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("at least 1")
    return int(text)


def arguments():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--scale", type=float, default=1, help="times the full number of accounts and calls")
    add("--runs", type=count, default=5, help="of a short measurement; default: 5")
    add("--long-runs", type=count, default=3, help="of a long measurement; default: 3")
    add("--only", type=names, metavar="NAME,...", help=", ".join(MEASUREMENTS))
    add("--database", choices=["sqlite", "postgresql"], default="sqlite")
    add("--out", type=Path, default=BUILD / "results.jsonl", help="results are appended to it")
    return parser.parse_args()


def peer_versions(chosen):
    """Also finds an absent peer before any time is spent."""
    if {"replay", "import"} & {*chosen}:
        installed = run(peers_python(), "-m", "pip", "freeze").out.split()
        named = (each for each in installed if each.startswith(("eventsourcing", "SQLAlchemy=")))
        yield from (each.replace("==", " ") for each in named)
    if "balances" in chosen:
        yield ledger("--version").out.partition(",")[0]


def measure(bench, chosen, setting, out):
    """Returns the figures and the names of the measurements that failed."""
    figures, failed = [], []
    for name in chosen:
        try:
            for figure in MEASUREMENTS[name](bench):
                figures.append(figure)
                print(f"{name}: {figure.row()}", flush=True)
                at = datetime.now().astimezone().isoformat(timespec="seconds")
                with out.open("a") as file:
                    record = {"name": name, **figure._asdict(), "at": at, **setting}
                    print(json.dumps(record), file=file)
        except Failed as error:
            failed.append(name)
            print(f"{name}: FAILED: {error}", file=sys.stderr, flush=True)
    return figures, failed


def main():
    given = arguments()
    left_out = WITHOUT_A_DATABASE if given.database == "postgresql" else ()
    chosen = given.only or [name for name in MEASUREMENTS if name not in left_out]
    for folder in (BUILD, given.out.parent):
        folder.mkdir(parents=True, exist_ok=True)
    setting = {"hardware": hardware(), "versions": versions(), "scale": given.scale}
    setting["peers"] = ", ".join(peer_versions(chosen)) or "none"
    with (
        TemporaryDirectory(prefix="scratch-", dir=BUILD) as scratch,
        open_store(given.database, Path(scratch)) as store,
    ):
        setting["database"] = store.version
        bench = Bench(store, Path(scratch), given.scale, given.runs, given.long_runs)
        figures, failed = measure(bench, chosen, setting, given.out)
    print(f"\n{table(figures)}\n")
    print(*(f"- {name.capitalize()}: {value}" for name, value in setting.items()), sep="\n")
    if failed:
        raise Failed(f"no figure for {', '.join(failed)}")


if __name__ == "__main__":
    try:
        main()
    except Failed as error:
        sys.exit(f"benchmarks: {error}")
