"""Follows a page of the manual as a reader would, from top to bottom in one folder.

- A block after a paragraph that ends "as `NAME`:" is saved under that name.
- A `python` block runs. If a `text` block comes straight after it, that is what it prints.
- A `pycon` block runs as a doctest.
- In a `console` block each line after `$ ` runs, and prints the lines below it, if any are shown.
  A command that is meant to be refused ends in the comment `# refused`.
- Other blocks, such as `py` and `sh`, are only shown.

In shown output, `...` stands for anything, and the amount of white space does not count.
"""

import doctest
import io
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

ROOT = Path(__file__).parent.parent
_LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
_LINES = r"(?:(?!```).*\n)*"
_BLOCK = re.compile(
    rf"(?:\bas\s`(?P<file>[\w.-]+\.\w+)`:\n\n)?^```(?P<language>.*)\n(?P<code>{_LINES})```\n"
    rf"(?:\n```text\n(?P<shown>{_LINES})```\n)?",
    re.M,
)


def with_examples():
    every = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    runs = re.compile(r"^(```python|```pycon|\$ .*)$", re.M)
    return sorted(
        p.relative_to(ROOT).as_posix() for p in every if runs.search(p.read_text("utf-8"))
    )


def blocks(page, language):
    found = _BLOCK.finditer(page.read_text("utf-8"))
    return [block["code"] for block in found if block["language"] == language]


def follow(text):
    namespace = {"__name__": "example"}
    for block in _BLOCK.finditer(text):
        code, line = block["code"], text.count("\n", 0, block.start("code"))
        if block["file"]:
            Path(block["file"]).write_text(code, "utf-8")
        elif block["language"] == "python":
            with redirect_stdout(io.StringIO()) as printed:
                exec(compile("\n" * line + code, "the page", "exec"), namespace)
            _compare(block["shown"], printed.getvalue())
        elif block["language"] == "pycon":
            test = doctest.DocTestParser().get_doctest(code, namespace, "pycon", "the page", line)
            runner = doctest.DocTestRunner(verbose=False, optionflags=_LOOSELY)
            assert not runner.run(test, clear_globs=False).failed
            namespace.update(test.globs)
        elif block["language"] == "console":
            for step in re.split(r"^\$ ", code.replace("\\\n", ""), flags=re.M)[1:]:
                command, _, shown = step.partition("\n")
                _compare(shown.strip(), _run(command))


def _run(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        shell=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=os.environ | {"PATH": path, "COLUMNS": "100", "PYTHONUTF8": "1"},
    )
    refused_as_shown = done.returncode == 1 and "# refused" in command
    assert done.returncode in (0, 3) or refused_as_shown, f"$ {command}\n{done.stdout}"
    return done.stdout


def _compare(shown, printed):
    same = not shown or doctest.OutputChecker().check_output(shown, printed, _LOOSELY)
    assert same, f"The page shows:\n{shown}\nBut it printed:\n{printed}"
