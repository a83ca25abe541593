"""A plan that was kept without the bundled package that it goes with.

It is a finding if the plan is in force 30 days after the package ended, or is taken later.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.choices import PackageChanged, PackageEnded, PackageTaken
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.ledger.case import Case
from tollbook.ledger.service.plans import plan_of
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
)
from tollbook.tariffs.schema.promotions import Promotions

CODES = {"plan-without-package": "A plan went on although its bundled package had been given up."}


def check(case: Case, day: date) -> Iterator[Result]:
    """An account with no such row may well have a package, so only a recorded end counts."""
    ended: PackageEnded | None = None
    for change in case.history.of(PackageChanged):
        if isinstance(change, PackageEnded):
            ended = ended or change
        elif ended and isinstance(change, PackageTaken):
            yield from _without_package(case, ended, change.on)
            ended = None
    if ended:
        yield from _without_package(case, ended, day)


def _without_package(case: Case, ended: PackageEnded, until: date) -> Iterator[Result]:
    if (rule := case.tariff.on(ended.on).part(Promotions).package) is None:
        return
    deadline = add_days(ended.on, rule.audit_allows_days)
    later = (day for day, _ in case.services.changes if day > deadline)
    for day in (deadline, *later):
        service = case.services.on(day)
        in_service = service.started and not case.account.disconnection(day)
        if (
            day < until
            and in_service
            and (plan := plan_of(case.tariff, service, day)) in rule.plans
        ):
            yield Tested("plan-without-package", day + ONE_DAY)
            yield Finding(
                account=case.id,
                date=day + ONE_DAY,
                code="plan-without-package",
                clause=rule.clause,
                text=f"The package ended on {ended.on}, yet the plan on {day} was {plan!r}.",
                events=positions([ended]),
            )
            return
    if deadline < until:
        yield Tested("plan-without-package", ended.on)
