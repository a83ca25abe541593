"""The text under each attribute of a class, which Python keeps nowhere but in the source."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from textwrap import dedent


def attribute_docs(kind: type) -> dict[str, str]:
    """Each on one line. A class's own text outranks that of its bases."""
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("tollbook.")]
    return {name: text for base in ours for name, text in _own(base).items()}


@cache
def _own(kind: type) -> dict[str, str]:
    (source,) = ast.parse(dedent(inspect.getsource(kind))).body
    return {
        ast.unparse(first.target): " ".join(str(second.value.value).split())
        for first, second in pairwise(getattr(source, "body", ()))
        if isinstance(first, ast.AnnAssign)
        and isinstance(second, ast.Expr)
        and isinstance(second.value, ast.Constant)
    }
