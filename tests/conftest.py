import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from tollbook.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, whose book is tollbook.db."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TOLLBOOK_BOOK", raising=False)
    monkeypatch.setenv("TOLLBOOK_DEBUG", "1")

    def run(line):
        return Run(main(shlex.split(line)), *capsys.readouterr())

    return run
