"""Small host programs, each run in a process of its own."""

import subprocess
import sys
from textwrap import dedent


def run(program, *arguments, warnings="error::DeprecationWarning"):
    """What it prints. It must end well."""
    command = [sys.executable, "-W", warnings, "-c", dedent(program), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout
