"""The grounds for cutting service off, and what protects a customer from it."""

from datetime import date
from typing import ClassVar, Literal

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import InvalidKey, InvalidValue
from tollbook.domain.core.values import Days, Keyword
from tollbook.tariffs.schema.amount import Amount, never_uses
from tollbook.tariffs.schema.calendar import WEEK, DayOfYear, Holidays
from tollbook.tariffs.schema.condition import Condition
from tollbook.tariffs.schema.period import Period, TimeLimit, counts_from
from tollbook.tariffs.schema.rule import Rule, Term
from tollbook.tariffs.schema.short_key import ShortKey

DebtPart = Literal["basic", "toll", "toll-after-block", "regulated", "unregulated"]
BarredDay = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "weekends", "holidays"]


@frozen(kw_only=True)
class Season:
    """Days of the year, as in `{ first = "11-15", last = "03-31" }`."""

    first: DayOfYear
    last: DayOfYear

    def __contains__(self, day: date) -> bool:
        said = f"{day:%m-%d}"
        if self.first <= self.last:
            return self.first <= said <= self.last
        return not self.last < said < self.first


@frozen(kw_only=True)
class Barred(Rule):
    """The days on which the act may not be done."""

    days: tuple[BarredDay, ...] = ()
    eves: bool = False
    """Nor on the day before one of `days`."""
    seasons: tuple[Season, ...] = ()

    def __attrs_post_init__(self) -> None:
        if not (self.days or self.seasons):
            raise InvalidValue("give days or seasons")

    def why(self, day: date, holidays: Holidays) -> str:
        """What the day is, if it is barred."""
        if what := self._what(day, holidays):
            return what
        if self.eves and (what := self._what(day + ONE_DAY, holidays)):
            return f"the day before {what}"
        seasons = (f"between {s.first} and {s.last}" for s in self.seasons if day in s)
        return next(seasons, "")

    def _what(self, day: date, holidays: Holidays) -> str:
        if "holidays" in self.days and holidays.is_holiday(day):
            return "a holiday"
        if WEEK[day.weekday()] in self.days or (day.weekday() >= 5 and "weekends" in self.days):
            return f"a {_DAY_NAMES[day.weekday()]}day"
        return ""


_DAY_NAMES = "Mon", "Tues", "Wednes", "Thurs", "Fri", "Satur", "Sun"


@frozen(kw_only=True)
class Debts(Rule):
    """For each service, the parts of a bill whose nonpayment may cut it off. `toll-after-block` is
    the toll of a bill whose whole period lay in a block."""

    basic: tuple[DebtPart, ...] = ("regulated",)
    """Basic service, and with it all the rest."""
    toll: tuple[DebtPart, ...] = ()
    """The parts that may also block toll service alone."""
    unregulated: tuple[DebtPart, ...] = ()
    """The parts that may also block unregulated service alone."""


@frozen(kw_only=True)
class Stale(Rule, Period):
    """Once this has run, from `due` (the default) or `bill`, a debt is no ground."""

    unless: Condition | None = None
    """On this condition it still is."""

    def __attrs_post_init__(self) -> None:
        Period.__attrs_post_init__(self)
        counts_from(self, "", "due", "bill")


@frozen(kw_only=True)
class PlanOffer(TimeLimit):
    """A payment plan must be offered, at least so long before the cut-off."""

    when: Condition | None = None
    """Only on this condition."""


@frozen(kw_only=True)
class Ground(Term):
    """One ground for suspension or disconnection, named as a row's `reason` names it.

    `nonpayment` needs an undisputed charge that is past due, and a regulated one unless `debts`
    says otherwise. A fee or an E911 fee never counts. `deposit` needs a `deposit-required` row that
    is unmet and late. Either must have been so when its notice was mailed. `customer` is the
    customer's own request. Any other name needs only what its keys ask for. A file must list every
    ground, `customer` too, and a ground's keys, such as `barred`, hold for it alone.

    A notice of nonpayment covers the amounts that were a ground on the day when it was mailed,
    until they are paid. An amount that was in dispute then needs a notice of its own. A notice on
    another ground must name that ground, and is spent when service is restored.

    Suspension need not come first, and needs the same as disconnection unless the ground has a
    `termination`. An act is judged on what came before it, so a payment of the same day that is
    recorded afterwards does not make it unlawful.
    """

    when: Condition | None = None
    """What the account's record must show, such as `broken_plans = {}`."""
    notice: Period | None = None
    """How long a notice must run. Without this key no notice is needed, and 0 means a notice with
    no wait after it."""
    mail: Period | None = None
    """From the mailing of a notice until it counts as given."""
    notice_after: Period | None = None
    """A notice does not count if it is mailed before the last day of this period, which runs from
    `bill`, `due` or `suspension`."""
    notice_lasts: Period | None = None
    """After this period a new notice is needed, unless service was suspended in time. It runs from
    the first day that the notice allows, or with `counted_from = "notice"` from its mailing.
    Without it a notice never lapses."""
    wait: Period | None = None
    """A period from `bill`, `due` or `suspension`, whose last day is the first for a cut-off."""
    contact: Rule | None = None
    """An attempt to reach the customer must follow the notice, on a day before the cut-off."""
    barred: Barred | None = None
    debts: Debts | None = None
    stale: Stale | None = None
    billed_within: TimeLimit | None = None
    """A bill that came later than this after its `served` day is no ground."""
    plan_offer: PlanOffer | None = None
    reaches_other_accounts: Rule | None = None
    """The same customer's debt on another account will do."""
    termination: "Ground | None" = None
    """What ending service needs beyond what suspending it does, as in `wait = { days = 10,
    counted_from = "suspension" }`. Its `notice` may be met by a second notice."""

    notice_days = ShortKey(Days | None, "notice.days")
    mail_days = ShortKey(Days, "mail.days", 0)
    days_after_bill = ShortKey(Days, "wait.days", 0, {"wait.counted_from": "bill"})

    def __attrs_post_init__(self) -> None:
        counts_from(self.notice, "notice", "notice")
        counts_from(self.mail, "mail")
        counts_from(self.notice_lasts, "notice_lasts", "notice")
        for key in ("notice_after", "wait"):
            if (period := getattr(self, key)) and not period.counted_from:
                raise InvalidKey("is missing", key=f"{key}.counted_from")
            counts_from(period, key, "bill", "due", "suspension")
        last = self.termination
        if last and (last.debts or last.stale or last.billed_within or last.termination):
            raise InvalidKey("the debts that count are the ground's own", key="termination")


@frozen(kw_only=True)
class PaymentPlan(Term):
    """The terms of a payment plan. One that is kept shields its debt under any tariff."""

    fewest_installments: int = 1
    draws_late_charges: bool = False
    """Late charges go on while it is kept."""
    penalty: Amount | None = None
    """Charged on what is missing of an installment, when that breaks the plan."""

    def __attrs_post_init__(self) -> None:
        never_uses(self.penalty, "months", "of")


@frozen(kw_only=True)
class Confirmation(Period):
    """An oral certificate lapses unless a written one follows this soon."""

    bare: ClassVar[str] = "days"

    notice: Period | None = None
    """After it lapses, a cut-off needs a new notice of this length."""


@frozen(kw_only=True)
class Medical(Term):
    """A medical certificate bars a cut-off while it is good. Without this rule it has no effect."""

    longest: Period | None = None
    """The most for which one certificate is good."""
    grounds: tuple[Keyword, ...] = ()
    """If any are listed, it bars only these. It never bars the customer's own request."""
    oral: Confirmation | None = None


@frozen(kw_only=True)
class Protections:
    payment_plan: PaymentPlan | None = None
    medical: Medical | None = None
