"""What `find` and `show` put on a terminal."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

import tollbook
from tollbook import projections
from tollbook.adapters.documents.formats import phone
from tollbook.cli.findings import show_report
from tollbook.cli.output import CITATION, cell, cited, page_width, say, wrapped
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count

_NUMBERS_SHOWN = 4
_LABEL = 17
_NARROWEST_TEXT = 24
_WHOLE = rf"{CITATION}|\(\d{{3}}\) "


def show_matches(found: "projections.Matches") -> None:
    """Each account in a few lines, the last of which says what matched."""
    if not found.accounts:
        say(f"No account matches {found.text!r} on {found.on}.")
        return
    column = max(len(each.account) for each in found.accounts) + 2
    for each in found.accounts:
        customer = f"customer {each.customer}" if each.customer != each.account else ""
        standing = f"{each.status}, balance {dollars(each.balance)}"
        numbers = [phone(number) for number in each.numbers[:_NUMBERS_SHOWN]]
        if more := len(each.numbers) - len(numbers):
            numbers.append(f"and {more} more")
        value = phone(each.value) if each.matched == "number" else each.value
        lines = (
            _joined(each.name, customer, standing, by="; "),
            _joined(_one_line(each.address), ", ".join(numbers), by="; "),
            f"Matched the {'former ' if each.former else ''}{each.matched} {value}",
        )
        for index, line in enumerate(lines):
            if line:
                say(*_hanging("" if index else each.account, column, line))
        say()
    say(f"{count(len(found.accounts), 'account')} on {found.on}.")


def show_overview(account: "projections.Overview") -> None:
    """Section by section, with the story last, where it can be as long as it likes."""
    billed_to = account.billed_to and f"billed to {account.billed_to}"
    who = {
        "Name": account.name,
        "Customer": account.customer,
        "Address": _one_line(account.address),
        "Bills go to": _one_line(account.service.billing_address),
        "Sub-account of": _joined(account.parent, billed_to),
        "Tariff": account.tariff,
    }
    _section(f"Account {account.account} on {account.on}", who.items())
    _section("Service", _service(account))
    _section("Money", {"Balance": _balance(account), "Deposit": _deposit(account)}.items())
    _section("Eligibility", _eligibility(account))
    say("Audit")
    for report in account.findings:
        show_report(report, indent="  ")
    if not account.findings:
        say("  No finding.")
    for unchecked in account.unchecked:
        show_report(unchecked, "Not checked:", indent="  ")
    say("", "Story")
    _show_story(account)


def _section(title: str, facts: Iterable[tuple[str, str]]) -> None:
    lines = (line for label, text in facts for line in _hanging(f"  {label}", _LABEL + 2, text))
    say(title, *lines, "")


def _hanging(label: str, column: int, text: str) -> list[str]:
    width = max(page_width(), column + _NARROWEST_TEXT)
    return wrapped(text, width, label.ljust(column), whole=_WHOLE)


def _joined(*parts: object, by: str = ", ") -> str:
    return by.join(str(part) for part in parts if part)


def _one_line(address: str) -> str:
    return _joined(*map(str.strip, address.splitlines()))


def _service(account: "projections.Overview") -> Iterator[tuple[str, str]]:
    service = account.service
    started = service.started and f"started {service.started}"
    yield "Status", _joined(service.status, service.service_class, started)
    yield "Plan", service.plan
    ends = f"{count(service.term, 'month')}, to {service.term_ends}"
    not_renewed = service.term_notice and f"notice not to renew given {service.term_notice}"
    yield "Term", _joined(ends, not_renewed) if service.term else "month to month"
    if service.address != account.address:
        yield "At", _one_line(service.address)
    for index, line in enumerate(_lines(account)):
        yield "" if index else "Lines", line
    items = (f"{x.quantity} x {x.item}" if x.quantity > 1 else x.item for x in service.items)
    yield "Items", ", ".join(items)
    waiting = (f"{order.ref} ({order.kind})" for order in service.orders if not order.closed)
    yield "Open orders", ", ".join(waiting)
    yield "Assisted since", cell(service.assisted_since)
    yield "Toll restriction", service.toll_restriction or ""


def _lines(account: "projections.Overview") -> Iterator[str]:
    for each in account.toll_carriers:
        carriers = {"interLATA": each.interlata, "intraLATA": each.intralata}
        chosen = [
            f"{scope} {code or 'none'}{' (frozen)' if scope.lower() in each.frozen else ''}"
            for scope, code in carriers.items()
        ]
        any_choice = each.interlata or each.intralata or each.frozen
        toll = f"toll carriers {', '.join(chosen)}" if any_choice else "no toll carrier chosen"
        if each.line:
            yield f"{phone(each.line)}; {toll}"
        elif account.service.lines:
            yield f"{count(len(account.service.lines), 'line')} with no number given; {toll}"
            return
    numbered = sum(bool(each.line) for each in account.toll_carriers)
    if (others := len(account.service.lines) - numbered) > 0:
        yield f"{count(others, 'more line')} with no number given"


def _sums(sums: Mapping[str, Decimal]) -> str:
    return ", ".join(f"{dollars(amount)} {what}" for what, amount in sums.items() if amount)


def _balance(account: "projections.Overview") -> str:
    parts = {"past due": account.past_due, "in fees": account.fees, "disputed": account.disputed}
    credit = ", in the customer's favor" if account.balance < 0 else ""
    return _joined(dollars(account.balance) + credit, _sums(parts), by="; ")


def _deposit(account: "projections.Overview") -> str:
    held = f"{dollars(account.deposit_held)} held" if account.deposit_held else "none held"
    if (deposit := account.deposit) is None:
        return f"{held}. Its interest is not known: {account.missing['deposit']}"
    parts = {
        "interest accrued": deposit.interest_accrued,
        "interest paid": deposit.interest_paid,
        "applied to the balance": deposit.applied,
        "refunded": deposit.refunded,
        "guaranteed": deposit.guaranteed,
    }
    return _joined(held, _sums(parts), by="; ")


def _eligibility(account: "projections.Overview") -> Iterator[tuple[str, str]]:
    questions: dict[str, tuple[tollbook.Eligibility | None, str, str]] = {
        "refund": (account.refund, "The deposit is due back.", "Not due"),
        "disconnection": (account.disconnection, "Allowed for nonpayment.", "Not allowed"),
    }
    for name, (answer, yes, no) in questions.items():
        if answer is None:
            yield name.capitalize(), f"Not known: {account.missing[name]}"
        elif answer.eligible:
            yield name.capitalize(), yes
        else:
            when = f" before {answer.earliest}" if answer.earliest else ""
            yield name.capitalize(), f"{no}{when}."
            for reason in (each for each in answer.reasons if not each.met):
                yield "", cited(reason.text, reason.clause)


def _show_story(account: "projections.Overview") -> None:
    """The words wrap between the day and the figures, which stand on the first of their lines."""
    rows: list[tuple[str, ...]] = [
        (str(x.position), str(x.date), x.text, cell(x.amount or None), cell(x.balance))
        for x in account.story
    ]
    rows.insert(0, ("No.", "Date", "What happened", "Amount", "Balance"))
    widths = [max(len(row[n]) for row in rows) for n in range(5)]
    room = page_width() - (sum(widths) - widths[2]) - 2 * len(widths)
    widths[2] = min(widths[2], max(room, _NARROWEST_TEXT))
    rows.insert(1, tuple("-" * width for width in widths))
    layout = "  {{:>{}}}  {{:<{}}}  {{:<{}}}  {{:>{}}}  {{:>{}}}".format(*widths)
    for number, day, text, amount, balance in rows:
        first, *rest = wrapped(text, widths[2], whole=_WHOLE)
        say(layout.format(number, day, first, amount, balance))
        for line in rest:
            say(layout.format("", "", line, "", "").rstrip())
