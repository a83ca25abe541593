"""What a book answers: figures from Python, and the JSON keys of the command line."""

import io
import json
import shlex
from collections.abc import Iterable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from operator import attrgetter

from tollbook.adapters.plain import plain
from tollbook.cli import main

MOMENTS = [
    ("2024-01-31", None),
    ("2024-03-31", None),
    ("2024-03-31", "2024-06-01"),
    ("2024-06-30", None),
]
"""Each is a day, and what was known at which day's end."""

LAST_DAY = MOMENTS[-1][0]


def parts(names="", /, **nested):
    """A template: the attributes to keep whole, and those that have a template of their own."""
    return dict.fromkeys(names.split(), ...) | nested


def ask(name, *arguments, **keywords):
    return {"ask": name, "of": list(arguments)} | ({"with": keywords} if keywords else {})


ELIGIBILITY = parts("eligible earliest")
PAYOUT = parts("account kind date amount status sent returned")
OF_AN_ACCOUNT = {
    "owed": parts("balance past_due fees disputed"),
    "deposit": parts("principal interest_accrued interest_paid applied refunded"),
    "can_refund": ELIGIBILITY,
    "can_disconnect": ELIGIBILITY,
    "pic": parts("interlata intralata"),
    "bills": parts(bills=parts("date due new_charges")),
}
OF_THE_BOOK = {
    "balances": parts("total", accounts=parts("account balance")),
    "audit": parts(findings=parts("account code date amount")),
}
"""Both tables are asked at each of MOMENTS."""

CALL = parts("start to seconds billed_seconds charge")
STAGES = [{"stage": "suspension"}, {"stage": "termination"}, {"service": "toll"}]
ONCE = {
    "2024-03-31": [
        (ask("e911_remittances"), parts("county billed collected retained remittance due")),
        (ask("disputes", "DISPUTED"), parts(disputes=parts("ref state shielded credited"))),
        (ask("can_transfer", "MOVED", "T2"), parts("eligible")),
        (ask("security", "DISPUTED"), parts("principal guaranteed outstanding")),
        (ask("documents.journal"), parts("account date", postings=parts("ledger amount"))),
    ],
    "2024-04-05": [
        *((ask("can_disconnect", "BLOCKED", **each), ELIGIBILITY) for each in STAGES),
        (ask("can_disconnect", "PLANNED"), ELIGIBILITY),
        (ask("owed", "PLANNED"), parts("past_due", items=parts("kind due unpaid planned"))),
    ],
    "2024-05-08": [(ask("can_disconnect", "PLANNED"), ELIGIBILITY)],
    LAST_DAY: [
        (ask("audit"), parts("restitution")),
        (ask("billed_calls", "MOVED"), CALL),
        (ask("billed_calls", "OWN"), CALL),
        (ask("billed_calls", "PBX"), CALL),
        (ask("can_raise_rates", "mettel-ok"), parts("eligible")),
        (ask("can_require_deposit", "BLOCKED", monthly="90.00"), parts("eligible cap")),
        (ask("card", "K1"), parts("state balance units_left expires")),
        (ask("deposit_review", "MAPPED"), parts("eligible")),
        (ask("depositors"), parts("account principal unpaid_interest")),
        (ask("diff", "2024-06-01"), parts(accounts=parts("account"))),
        (ask("documents.bill", "OWN"), parts("previous_balance new_charges total_due due")),
        (ask("documents.statement", "LEFT"), parts("opening_balance closing_balance")),
        (ask("falling_due"), parts("account action date amount")),
        (ask("find", "555-0113"), parts(accounts=parts("account matched former"))),
        (ask("held_calls"), parts("account ref code")),
        (ask("held_payments"), parts("total")),
        (ask("liability_of", "OLD"), parts("total joint")),
        (ask("overview", "MAPPED"), parts("balance", story=parts("date amount balance voided"))),
        (ask("payouts"), PAYOUT),
        (ask("preview_bills", "OWN"), parts(bills=parts("date new_charges"))),
        (ask("promotions"), parts("ref state")),
        (ask("receivables"), parts("account aging")),
        (ask("service", "ORDERED"), parts("status plan term_ends", orders=parts("ref status"))),
        (ask("slams", "SLAMMED"), parts(cases=parts("change state remedy refund absolved"))),
        (ask("sources"), parts("name digest")),
        (ask("state_usf"), parts("month paid recovered")),
        (ask("unclaimed", after_days=30), PAYOUT),
        (ask("usf_billed"), parts("tariff kind month base amount")),
        (ask("what_if", rates={"deposit-short": "5.00"}), parts("difference")),
    ],
}
"""By the day on which each is asked."""

PERSONAL = [
    (ask("overview", "LATE"), parts("name address")),
    (ask("overview", "GONE"), parts("name address")),
    (ask("find", "Example"), parts(accounts=parts("account name"))),
    (ask("find", "Ghost"), parts(accounts=parts("account name"))),
]
"""GONE was erased, and must stay so."""

QUESTIONS = """\
audit
audit --summary
balances
bills ORDERED
bills OWN --preview
can-disconnect BLOCKED --service toll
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
find Example
held-calls
held-payments
history LATE
journal
owed
owed DISPUTED
pic SLAMMED
promotions
register depositors
register payouts
register receivables
register state-usf
register unclaimed --after-days 30
service ORDERED
show LATE
slams SLAMMED
tariff show makebelieve-mesa
usf
what-if LATE --rate deposit-short=5.00
"""
OTHER_LINES = """\
seal
verify
clock
backup backup.db
export copy.jsonl
restore copy.jsonl --book copy.db
rebuild
register due --on 2024-04-10
tariff list
tariff schema
tariff check tariff.toml
tariff check state.toml --over makebelieve-mesa
tariff coverage mettel-ok
tariff adopt tariff.toml
rate calls.csv --tariff tariff.toml --class residential
rate calls.csv --tariff tariff.toml --class residential --explain c2
deposit-rates yields.csv --from-year 2023 --to-year 2023
import --draft-mapping customers.csv receivables.csv
import activity.csv
import customers.csv receivables.csv --mapping mapping.toml
import-dial-plan dial-plan.toml
import-calls calls.csv
import-rate-centers centers.csv
import-bank lockbox.bai
assign-payment lockbox-0012345-20240305-001-003 OWN
void {payment} --reason mistake
record payment OWN --ref P9 --amount 5.00 --on 2024-07-02
erase GONE
close-day --through 2024-08-01
lock 2024-06-30
"""


def answers(book):
    """The figures, without the prose, which may be reworded. An erasure changes none of them."""
    always = [(ask(name), wanted) for name, wanted in OF_THE_BOOK.items()]
    for owed in book.as_of(LAST_DAY).owed_by_all():
        always += [(ask(name, owed.account), wanted) for name, wanted in OF_AN_ACCOUNT.items()]
    found = [each for moment in MOMENTS for each in _answered(book, always, *moment)]
    return found + [each for on, asked in ONCE.items() for each in _answered(book, asked, on)]


def personal_answers(book):
    return list(_answered(book, PERSONAL, LAST_DAY))


def _answered(book, asked, on, known_at=None):
    for question, wanted in asked:
        yield answered(book, question | {"on": on, "known_at": known_at, "answer": wanted})


def answered(book, question):
    """The question with the book's answer, in the shape of the `answer` that it comes with."""
    method = attrgetter(question["ask"])(book.as_of(question["on"], question["known_at"]))
    answer = method(*question["of"], **question.get("with", {}))
    return question | {"answer": _figures(answer, question["answer"])}


def _figures(answer, wanted):
    """The parts of an answer that a template, or an earlier answer, names."""
    if isinstance(wanted, list):
        wanted = wanted[0] if wanted else {}
    if not isinstance(wanted, dict) or isinstance(answer, Mapping):
        return plain(answer)
    if isinstance(answer, Iterable):
        return [_figures(item, wanted) for item in answer]
    return {name: _figures(getattr(answer, name), part) for name, part in wanted.items()}


def command_lines(book):
    """At least one for each verb. Those that change the book come last."""
    payment = next(e.position for e in book.follow() if e.topic == "account.payment-received")
    questions = [f"{line} --on {LAST_DAY}" for line in QUESTIONS.splitlines()]
    return questions + OTHER_LINES.format(payment=payment).splitlines()


def json_keys(line):
    """Runs a line in the current folder, and lists the keys that it prints, by their paths."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([*shlex.split(line), "--json"])
    assert status in (0, 3), f"tollbook {line}: {err.getvalue()}"
    printed = json.loads(out.getvalue())
    # What a JSON Schema holds is the tariff's keys, which `names` lists.
    return sorted(set(_paths(dict.fromkeys(printed) if "$schema" in printed else printed, "")))


def _paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _paths(item, f"{path}.{key}")
