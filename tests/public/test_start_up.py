"""Imports stand at the top of their files, and `owed` still loads little."""

import ast
from pathlib import Path

import tollbook
from tests.public.programs import run
from tests.support import load


def is_ours(node):
    if isinstance(node, ast.ImportFrom):
        return node.level > 0 or node.module.split(".")[0] == "tollbook"
    return isinstance(node, ast.Import) and any(a.name.startswith("tollbook") for a in node.names)


def test_at_most_forty_imports_of_our_own_stand_inside_functions():
    inside = {
        f"{path}:{node.lineno}"
        for path in Path(tollbook.__file__).parent.rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef | ast.AsyncFunctionDef)
        for node in filter(is_ours, ast.walk(function))
    }
    assert 0 < len(inside) <= 40, sorted(inside)


HISTORY = """
    2024-01-01 open A1 tariff=mettel-ok class=business name='Ada Example' line=405-555-0101
    2024-01-01 deposit A1 amount=120.00
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-10 payment A1 ref=P1 amount=100.00
    2024-01-15 dishonor A1 of=P1
    2024-01-16 dispute A1 ref=D1 of=B1 amount=10.00
    2024-02-01 notice A1
"""
OWED = """
    import sys
    from tollbook.cli import main

    assert main(["owed", "A1", "--book", sys.argv[1]]) == 0
    print(*sys.modules)
"""


def test_owed_loads_no_rating_no_templates_and_no_catalogue(tmp_path):
    with tollbook.Book.open(tmp_path / "book.db") as book:
        load(book, HISTORY)
        book.close_day("2024-02-01")
    loaded = run(OWED, tmp_path / "book.db").splitlines()[-1].split()
    ours = "domain.catalogue domain.presubscription tariffs.rating tariffs.schema.service_order"
    heavy = ("jinja2", *(f"tollbook.{name}" for name in ours.split()))
    assert "tollbook.projections.balance.owed" in loaded
    assert [name for name in loaded if name.startswith(heavy)] == []
