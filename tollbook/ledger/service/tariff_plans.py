"""An account's service as another of its tariffs sees it."""

from collections.abc import Iterable, Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.account.tariff_plans import TariffPlanChanged, TariffPlanTaken, tariff_plans
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.ledger.case import Case
from tollbook.ledger.service.periods import Stretch
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.prices import Prices


def service_under(taken: TariffPlanTaken, own: Service) -> Service:
    """The account's lines, all on that plan, and its toll-free numbers, each with that item."""
    numbers = filter(is_toll_free, own.all_numbers) if taken.item else ()
    keys = {each.number: each.key for each in own.items} if taken.item else {}
    return Service(
        service_class=own.service_class,
        plan=taken.plan,
        term=taken.term,
        term_start=taken.on if taken.term else None,
        started=own.started,
        lines=own.lines.mapped(_without_agreement),
        items=tuple(Item(item=taken.item, number=n, key=keys.get(n, n)) for n in numbers),
    )


def _without_agreement(line: Line) -> Line:
    return evolve(line, agreement=None)


def plans_for_calls(case: Case, day: date) -> list[TariffPlanTaken]:
    """The latest first. One that ends on this day still has its calls, if no other takes them."""
    plans = tariff_plans(case.history, day)
    ending = tariff_plans(case.history, day - ONE_DAY).values()
    return [*reversed(plans.values()), *(each for each in ending if each.tariff not in plans)]


def home_state(case: Case, day: date) -> str:
    """That of the account's intrastate tariff, or else of its own."""
    others = (case.other_tariffs[each.tariff] for each in plans_for_calls(case, day))
    scopes = [tariff.on(day).part(Prices).scope for tariff in (case.tariff, *others)]
    return next((each for each in scopes if each.jurisdiction == "intrastate"), scopes[0]).state


def stretches_under(
    case: Case, name: str, own: Iterable[Stretch], today: date
) -> Iterator[Stretch]:
    """The parts of the account's own stretches in which it had a plan of this tariff."""
    tariff = case.other_tariffs[name]
    ends = {each.on for each in case.history.of(TariffPlanChanged) if each.on <= today}
    ends.update(day - ONE_DAY for day in tariff.change_days()[1:] if day <= today)
    for stretch in own:
        first = stretch.first_day
        while first <= stretch.last_day:
            last = min(day for day in (*ends, stretch.last_day) if day >= first)
            if taken := tariff_plans(case.history, min(first - ONE_DAY, today)).get(name):
                service = service_under(taken, stretch.service)
                last = min(last, term_on(service, first, tariff).last_day or last)
                yield Stretch(first, last, service, min(first, today))
            first = last + ONE_DAY
