"""What a book answers: figures from Python, and the JSON keys of the command line."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout

from tollbook.adapters.plain import plain
from tollbook.cli import main

MOMENTS = [
    ("2024-01-31", None),
    ("2024-03-31", None),
    ("2024-03-31", "2024-06-01"),
    ("2024-06-30", None),
]
"""Each is a day, and what was known at which day's end."""

ELIGIBILITY = {"eligible": ..., "earliest": ...}
OF_AN_ACCOUNT = {
    "owed": dict.fromkeys(["balance", "past_due", "fees", "disputed"], ...),
    "deposit": dict.fromkeys(
        ["principal", "interest_accrued", "interest_paid", "applied", "refunded"], ...
    ),
    "can_refund": ELIGIBILITY,
    "can_disconnect": ELIGIBILITY,
    "pic": {"interlata": ..., "intralata": ...},
    "bills": {"bills": dict.fromkeys(["date", "due", "new_charges"], ...)},
}
OF_THE_BOOK = {
    "balances": {"total": ..., "accounts": {"account": ..., "balance": ...}},
    "audit": {"findings": dict.fromkeys(["account", "code", "date", "amount"], ...)},
}

QUESTIONS = """\
audit
audit --summary
balances
bills ORDERED
bills OWN --preview
can-disconnect LATE
can-refund OWN
can-require-deposit LEGACY --monthly 60.00
card K1
deposit LEGACY
diff LATE OWN --from 2024-06-01
disputes DISPUTED
document bill OWN --out bill.html
document notice LATE --out notice.html --reconnection "Pay what is past due."
document reasons DENIED --out reasons.html
document receipt LATE --out receipt.html
document statement LATE --out statement.html
e911
held-calls
held-payments
history LATE
journal
owed
owed DISPUTED
pic SLAMMED
promotions
register depositors
register receivables
register state-usf
service ORDERED
slams SLAMMED
tariff show makebelieve-mesa
usf
what-if LATE --rate deposit-short=5.00
"""
OTHER_LINES = """\
seal
verify
export copy.jsonl
restore copy.jsonl --book copy.db
rebuild
register due --on 2024-04-10
tariff list
tariff check tariff.toml
tariff coverage mettel-ok
tariff adopt tariff.toml
rate calls.csv --tariff tariff.toml --class residential
rate calls.csv --tariff tariff.toml --class residential --explain c2
deposit-rates yields.csv --from-year 2023 --to-year 2023
import activity.csv
import-calls calls.csv
import-rate-centers centers.csv
import-bank lockbox.bai
assign-payment lockbox-0012345-20240305-001-003 OWN
void {payment} --reason mistake
close-day --through 2024-08-01
"""


def answers(book):
    """The figures, without the prose, which may be reworded."""
    found = []
    for on, known_at in MOMENTS:
        then = book.as_of(on, known_at)
        asked = [(name, [], wanted) for name, wanted in OF_THE_BOOK.items()]
        for owed in book.as_of(MOMENTS[-1][0]).owed_by_all():
            asked += [(name, [owed.account], wanted) for name, wanted in OF_AN_ACCOUNT.items()]
        for name, arguments, wanted in asked:
            question = {"ask": name, "of": arguments, "on": on, "known_at": known_at}
            found.append(question | {"answer": figures(getattr(then, name)(*arguments), wanted)})
    return found


def figures(answer, wanted):
    """The parts of an answer that a template, or an earlier answer, names."""
    if isinstance(wanted, list):
        wanted = wanted[0] if wanted else {}
    if not isinstance(wanted, dict):
        return plain(answer)
    if hasattr(answer, "__len__"):
        return [figures(item, wanted) for item in answer]
    return {name: figures(getattr(answer, name), part) for name, part in wanted.items()}


def command_lines(book):
    """At least one for each verb. Those that change the book come last."""
    payment = next(e.position for e in book.follow() if e.topic == "account.payment-received")
    questions = [f"{line} --on 2024-06-30" for line in QUESTIONS.splitlines()]
    return questions + OTHER_LINES.format(payment=payment).splitlines()


def json_keys(line):
    """Runs a line in the current folder, and lists the keys that it prints, by their paths."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([*shlex.split(line), "--json"])
    assert status in (0, 3), f"tollbook {line}: {err.getvalue()}"
    return sorted(set(_paths(json.loads(out.getvalue()), "")))


def _paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _paths(item, f"{path}.{key}")
