"""The `tollbook` process. Settings for a whole process are made here and nowhere else."""

import gc
import sys

COLLECTION_THRESHOLDS = 200_000, 2, 2


def run() -> None:
    """At Python's own pace, garbage collection takes a quarter of a short command's time."""
    gc.set_threshold(*COLLECTION_THRESHOLDS)
    from tollbook.cli import main

    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
