"""The README's example, from an installed copy outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.pages import ROOT, blocks


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    shutil.copytree(
        ROOT / "tollbook", copy / "tollbook", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return str(next(source.glob("dist/*.whl")))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ("-c", "user.name=Example", "-c", "user.email=test@example.com")
    for command in (("init",), ("add", "."), (*author, "commit", "--no-gpg-sign", "-m", "Add")):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_runs_the_readmes_example(package, source, tmp_path):
    site, offline = tmp_path / "site", ("--no-index", "--no-deps", "--no-build-isolation")
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        *offline,
        "--no-compile",
        "--target",
        site,
        package(source),
    )
    program = "\n".join(
        [*blocks(ROOT / "README.md", "python"), "import tollbook; print(tollbook.__file__)"]
    )
    printed = run(
        sys.executable, "-c", program, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}
    )
    assert printed.splitlines() == [
        "116.50",
        "False 2024-02-10",
        str(site / "tollbook" / "__init__.py"),
    ]
    assert (site / "tollbook" / "py.typed").exists()
