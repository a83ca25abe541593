"""The long run: `python -m tests.simulation --steps 1000000`. One run: `--seed N --steps 250`."""

import argparse
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.simulation.machine import STEPS, Machine

IN_MEMORY = Path("/dev/shm")
"""Where the system has it, a commit there waits for no disk."""


def one_run(seed):
    with TemporaryDirectory(dir=IN_MEMORY if IN_MEMORY.is_dir() else None) as folder:
        try:
            return Machine(seed, Path(folder)).run()
        except Exception:
            print(f"seed {seed} failed\n{traceback.format_exc()}", flush=True)
            return Counter(failed=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first run")
    parser.add_argument("--workers", type=int, default=None)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + -(-options.steps // STEPS))
    tally = Counter()
    with ProcessPoolExecutor(options.workers) as pool:
        for done, run in enumerate(pool.map(one_run, seeds), 1):
            tally += run
            if done % 100 == 0 or done == len(seeds):
                print(f"{done * STEPS:,} steps in {done:,} runs: {dict(tally)}", flush=True)
    return int(tally["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
