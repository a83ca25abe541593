"""A condition: what a customer's record or standing must show."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from operator import ge, gt, le
from typing import Literal

from attrs import fields, frozen

from tollbook.domain.core.errors import InvalidKey, InvalidValue
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import count, listed
from tollbook.domain.core.values import Figure, Keyword
from tollbook.domain.deposit.events import RequestKind
from tollbook.tariffs.schema.amount import Amount
from tollbook.tariffs.schema.calendar import DayOfYear
from tollbook.tariffs.schema.period import Period, counts_from

Counted = Literal[
    "late_bills",
    "returned_checks",
    "notices",
    "suspensions",
    "disconnections",
    "cut_offs",
    "disputes",
    "broken_plans",
]
NOUNS: dict[Counted, str] = {
    "late_bills": "late bill",
    "returned_checks": "dishonored payment",
    "disconnections": "disconnection",
    "suspensions": "suspension",
    "cut_offs": "cut-off",
    "notices": "notice",
    "disputes": "dispute",
    "broken_plans": "broken payment plan",
}

NOT_THE_CUSTOMERS_FAULT = ("bank-error", "customer")
_NEVER_OF: dict[Counted, tuple[str, ...]] = {
    **dict.fromkeys(NOUNS, NOT_THE_CUSTOMERS_FAULT),
    **dict.fromkeys(("disconnections", "suspensions", "cut_offs"), ("bank-error",)),
    "returned_checks": ("customer",),
}
"""Which of those it would be idle to mention."""


@frozen(kw_only=True)
class Tally:
    """How many of something there must be. With neither bound, at least one."""

    at_least: int | None = None
    at_most: int | None = None
    within: Period | None = None
    """How long each counts, from its own day up to but not on the period's last. The default is the
    rule's own period if it has one, and otherwise for ever."""
    reasons: tuple[Keyword, ...] = ()
    """If any are listed, only the rows with one of these as their `reason` count."""
    except_reasons: tuple[Keyword, ...] = NOT_THE_CUSTOMERS_FAULT
    """Otherwise all count but the rows with one of these."""

    def __attrs_post_init__(self) -> None:
        counts_from(self.within, "within")

    @property
    def least(self) -> int:
        return int(self.at_most is None) if self.at_least is None else self.at_least

    @property
    def which(self) -> str:
        """What follows its noun: ' for nonpayment'."""
        return f" for {' or '.join(self.reasons)}" if self.reasons else ""

    def allows(self, number: int) -> bool:
        return self.least <= number and (self.at_most is None or number <= self.at_most)

    def counts(self, reason: str) -> bool:
        return reason in self.reasons if self.reasons else reason not in self.except_reasons


@frozen(kw_only=True)
class LateBills(Tally):
    """Each is dated on the first day on which it is late."""

    in_a_row: bool = False
    """Only the longest run of consecutive bills counts, if its last one is recent enough."""
    unpaid_above_percent: Figure | None = None
    """A bill, or a run, counts only if more than this much of it was unpaid as it fell late."""

    @property
    def which(self) -> str:
        share = self.unpaid_above_percent
        return " in a row" * self.in_a_row + (f", over {share}% unpaid," if share else "")


@frozen(kw_only=True)
class Level:
    """How large a sum must be."""

    at_least: Amount | None = None
    above: Amount | None = None
    at_most: Amount | None = None

    def __attrs_post_init__(self) -> None:
        if not (self.at_least or self.above or self.at_most):
            raise InvalidValue("give at_least, above or at_most")

    def __str__(self) -> str:
        return " and ".join(f"{words} {amount}" for words, amount, _ in self.bounds())

    @property
    def is_nothing(self) -> bool:
        return self == Level(at_most=Amount(amount=ZERO))

    def bounds(self) -> Iterator[tuple[str, Amount, Callable[[Decimal, Decimal], bool]]]:
        bounds = (
            ("at least", self.at_least, ge),
            ("above", self.above, gt),
            ("at most", self.at_most, le),
        )
        return ((words, amount, holds) for words, amount, holds in bounds if amount)


@frozen(kw_only=True)
class Condition:
    """What an account must show. Each key is a test, and all must be met.

    An answer gives each test as a reason, with its figures.

    ```toml
    [credit.present_customer]
    clause = "6.2"
    when.any = [
      { late_bills = { at_least = 3, within.months = 12 } },
      { cut_offs = { reasons = ["nonpayment"], within.months = 6 } },
      { bill.above.greater_of = [150.00, { percent = 300, of = "estimate" }] },
    ]
    ```
    """

    term_agreement: bool = False
    """Service is under a term agreement."""
    in_service: Period | None = None
    """Service has run so long."""
    status: tuple[Keyword, ...] = ()
    """The customer has one of these certified statuses."""
    requested: RequestKind | None = None
    """The customer has asked for the deposit's refund, or for its interest."""
    on_days: tuple[DayOfYear, ...] = ()
    """It is one of these days of the year, such as `["06-30"]`. A refund that falls due on one
    stays due until it is paid."""
    back_bill: bool = False
    """The bill in question is for earlier service, whose last day it gives as `served`."""
    late_bills: LateBills | None = None
    returned_checks: Tally | None = None
    disconnections: Tally | None = None
    suspensions: Tally | None = None
    cut_offs: Tally | None = None
    """Suspensions and disconnections together."""
    notices: Tally | None = None
    disputes: Tally | None = None
    broken_plans: Tally | None = None
    past_due: Level | None = None
    """It leaves out fees and what is disputed, and includes what was written off. Under
    `credit.exemption`, `credit.applicant` and `credit.good_record` it includes the customer's other
    accounts."""
    bill: Level | None = None
    """The bill that the rule is about, or else the latest."""
    average_bill: Level | None = None
    """Of the last 12 months."""
    all: "Condition | tuple[Condition, ...] | None" = None
    """Each of a table's tests, or each of a list of conditions."""
    any: "Condition | tuple[Condition, ...] | None" = None
    """One of a table's tests, or one of a list of conditions."""
    none: "Condition | tuple[Condition, ...] | None" = None
    """None of a table's tests, or none of a list of conditions."""

    def __attrs_post_init__(self) -> None:
        counts_from(self.in_service, "in_service")
        for key in ("any", "none"):
            if getattr(self, key) is not None and not members(getattr(self, key)):
                raise InvalidKey("lists no test", key=key)

    def tallies(self) -> Iterator[tuple[Counted, Tally]]:
        return ((key, tally) for key in NOUNS if (tally := getattr(self, key)))

    @property
    def has_an_open_tally(self) -> bool:
        """One that takes its period from the rule."""
        return any(not tally.within for each in self.each() for _, tally in each.tallies())

    def each(self) -> Iterator["Condition"]:
        """Itself, and all within it."""
        yield self
        for group in (self.all, self.any, self.none):
            for member in (group,) if isinstance(group, Condition) else group or ():
                yield from member.each()


def members(group: Condition | tuple[Condition, ...] | None) -> tuple[Condition, ...]:
    """A table's tests, each as a condition by itself."""
    if not isinstance(group, Condition):
        return group or ()
    given = ((field.name, getattr(group, field.name)) for field in fields(Condition))
    return tuple(Condition(**{key: value}) for key, value in given if value)


def in_words(condition: Condition) -> str:
    """'at most 2 late bills and no dishonored payment'."""
    c = condition
    tests = [
        c.term_agreement and "a term agreement",
        c.in_service and f"{c.in_service} of service",
        c.status and f"the status {' or '.join(c.status)}",
        c.requested and f"a request for the {c.requested}",
        c.on_days and f"the day being {' or '.join(c.on_days)}",
        c.back_bill and "a back-bill",
        *(_tally_in_words(key, tally) for key, tally in c.tallies()),
        c.past_due and ("nothing past due" if c.past_due.is_nothing else f"{c.past_due} past due"),
        c.bill and f"a bill of {c.bill}",
        c.average_bill and f"an average bill of {c.average_bill}",
        *map(in_words, members(c.all)),
        c.any and f"either {listed([_as_one(each) for each in members(c.any)], 'or')}",
        *map(_denied, members(c.none)),
    ]
    return listed([each for each in tests if isinstance(each, str) and each], "and")


def _as_one(condition: Condition) -> str:
    return f"({in_words(condition)})" if members(condition)[1:] else in_words(condition)


def _denied(condition: Condition) -> str:
    if condition == Condition(in_service=condition.in_service):
        return f"less than {condition.in_service} of service"
    return f"not {_as_one(condition)}"


def _tally_in_words(what: Counted, tally: Tally) -> str:
    noun = NOUNS[what]
    if tally.at_most is None:
        said = f"at least {count(tally.least, noun)}"
    elif tally.least:
        said = f"from {tally.least} to {count(tally.at_most, noun)}"
    else:
        said = f"at most {count(tally.at_most, noun)}" if tally.at_most else f"no {noun}"
    said += tally.which
    excepted = [each for each in tally.except_reasons if each not in _NEVER_OF[what]]
    if excepted and not tally.reasons:
        said += f" (the reason {listed(excepted, 'or')} aside)"
    return f"{said} in {tally.within}" if tally.within else said
