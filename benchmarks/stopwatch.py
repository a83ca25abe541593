"""Runs a command, then writes its seconds and peak memory as the last line of standard error.

A child's peak memory starts at its parent's, so the parent must be a process as small as this.
"""

import os
import sys
import time

started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds = time.perf_counter() - started
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(f"\n{seconds} {peak}", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
