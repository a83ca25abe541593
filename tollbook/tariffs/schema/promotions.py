"""The `[promotions]` table of a tariff: limits on promotions, packages and changes of rates."""

from datetime import date
from typing import ClassVar

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY, add_days, add_months
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Days, Months
from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class Length(Rule):
    days: Days = 0
    months: Months = 0

    def __attrs_post_init__(self) -> None:
        if not (self.days or self.months):
            raise InvalidValue("give days or months")

    def last_day(self, first_day: date) -> date:
        return add_days(add_months(first_day, self.months), self.days) - ONE_DAY


@frozen(kw_only=True)
class Notice(Rule):
    days: Days
    competitive_days: Days | None = None
    """If a competitive service needs less."""

    def days_for(self, competitive: bool) -> int:
        return (
            self.competitive_days
            if competitive and self.competitive_days is not None
            else self.days
        )


@frozen(kw_only=True)
class Revisions(Rule):
    """The recovery factor may change once in so many `months`, or once a calendar quarter after a
    change of the commission's factor."""

    months: Months


@frozen(kw_only=True)
class Package(Rule):
    """Plans that are offered only with a bundled package."""

    plans: tuple[str, ...]
    audit_allows_days: Days = 30
    """For moving a customer who gives the package up."""


@frozen(kw_only=True)
class Promotions:
    """Limits on promotions and packages, and the notice that a change of rates needs."""

    table: ClassVar[str] = "promotions"

    length: Length | None = None
    """The longest that a promotion may last, with the repeats that adjoin it."""
    demonstration: Length | None = None
    """The longest that a free demonstration may last."""
    pause: TimeLimit | None = None
    """Before a promotion that ran its full length is offered again."""
    notice: Notice | None = None
    """The notice that a promotion needs."""
    once_per_customer: Rule | None = None
    """A customer may have each promotion once."""
    package: Package | None = None
    increase_notice: Notice | None = None
    """The notice before an increase."""
    terms_notice: Notice | None = None
    """The notice before any change of a rule, and before any increase."""
    state_usf_notice: Notice | None = None
    """The notice before a change of the state universal service fee."""
    state_usf_cap: Rule | None = None
    """The recovery factor may not exceed the commission's contribution factor."""
    state_usf_revisions: Revisions | None = None
