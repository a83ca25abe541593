"""Running the checks.

Each module of CHECKS has `CODES`, which says in a sentence what each of its codes means, and one
or both of:

- `check(case, day)`, for an account cut at the end of the day of the audit;
- `check_book(records, day)`, for what belongs to no account, such as cards and promotions.

A check uses the same conditions as the command that would have refused the act.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from types import ModuleType
from typing import Any

from attrs import evolve, frozen

from tollbook.domain.core.errors import InvalidValue, StoreError, TollbookError
from tollbook.domain.core.money import money
from tollbook.ledger.case import Case, Records
from tollbook.projections.audit.checks import (
    bank,
    cards,
    dispute,
    presubscription,
    service_order,
    slamming,
)
from tollbook.projections.audit.checks.account import (
    assistance,
    collection_costs,
    cut_offs,
    deadlines,
    due_dates,
    fees,
    late_charges,
    overrides,
    packages,
    payment_terms,
    transfer,
)
from tollbook.projections.audit.checks.billing import (
    calls,
    federal_usf,
    monthly,
    one_time,
    outages,
    refused_fees,
)
from tollbook.projections.audit.checks.carrier import e911, promotions, state_usf
from tollbook.projections.audit.checks.deposit import duties, elections, guarantees, returns, taken
from tollbook.projections.audit.credits import Audited
from tollbook.projections.audit.finding import Finding, Result, Unchecked

CHECKS: tuple[ModuleType, ...] = (
    *(assistance, collection_costs, cut_offs, due_dates, fees, late_charges, overrides, packages),
    *(payment_terms, transfer, duties, elections, guarantees, returns, taken, dispute),
    *(deadlines, calls, federal_usf, monthly, one_time, outages, refused_fees),
    *(presubscription, slamming, service_order, bank, cards, e911, promotions, state_usf),
)


@frozen
class AuditRule:
    """A rule of the host's own. For workers in other processes, `check` must pickle."""

    code: str
    meaning: str
    """What a finding under it means, in a sentence."""
    check: Callable[[Case, date], Iterable[Result]]
    """Given an account through the day of the audit, it yields a `Tested` for each act that it
    judged, a `Finding` for each breach, and an `Unchecked` where the records cannot tell."""

    def results(self, case: Case, day: date) -> Iterator[Result]:
        """Raises InvalidValue for one that is not this rule's, or not this account's."""
        for each in self.check(case, day):
            is_its_own = isinstance(each, Result) and each.code == self.code
            if not is_its_own or getattr(each, "account", case.id) != case.id:
                raise InvalidValue(f"it gave {each!r}, which is no result of its own for {case.id}")
            if isinstance(each, Finding):
                amount = None if each.amount is None else money(each.amount)
                each = evolve(each, amount=amount, restitution=money(each.restitution))
            yield each


def codes(rules: Sequence[AuditRule] = ()) -> dict[str, str]:
    found = {code: meaning for module in CHECKS for code, meaning in module.CODES.items()}
    for rule in rules:
        if not isinstance(rule, AuditRule):
            raise InvalidValue(f"a {type(rule).__name__} is not an AuditRule")
        if rule.code in found:
            raise InvalidValue(f"the audit has a rule with the code {rule.code!r} already")
        found[rule.code] = rule.meaning
    return dict(sorted(found.items()))


_Check = tuple[Collection[str], Callable[[Any, date], Iterable[Result]]]
_OF_AN_ACCOUNT, _OF_THE_BOOK = (
    [module for module in CHECKS if hasattr(module, name)] for name in ("check", "check_book")
)


def check_account(case: Case, day: date, rules: Sequence[AuditRule] = ()) -> Iterator[Result]:
    checks: list[_Check] = [(module.CODES, module.check) for module in _OF_AN_ACCOUNT]
    checks += (([rule.code], rule.results) for rule in rules)
    return _run(checks, Audited(case.through(day)), case.id, day)


def check_book(records: Records, day: date) -> Iterator[Result]:
    return _run([(each.CODES, each.check_book) for each in _OF_THE_BOOK], records, "", day)


def _run(checks: Iterable[_Check], subject: object, account: str, day: date) -> Iterator[Result]:
    """A check that cannot finish stops nothing else. A book that cannot be read stops it all."""
    for names, check in checks:
        try:
            yield from check(subject, day)
        except StoreError:
            raise
        except TollbookError as error:
            text = f"The check for {', '.join(names)} could not finish: {error}"
            yield Unchecked(account=account, date=day, code=next(iter(names)), clause="", text=text)
