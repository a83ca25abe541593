"""A tariff over time: its editions, and the rates that the carrier has supplied."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from attrs import evolve

from tollbook.domain.carrier.tariff import RateSet, TariffAdopted, TariffText, adoptions_in_effect
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY
from tollbook.domain.core.errors import BadTariff, Fault, MissingFigure
from tollbook.domain.core.history import History
from tollbook.tariffs.edition import Edition
from tollbook.tariffs.schema.period import Period
from tollbook.tariffs.schema.rule import EVERY_CLASS
from tollbook.tariffs.schema.terms import Due, Terms
from tollbook.tariffs.source import Document, Source, file_holding, is_rules_alone


@lru_cache(maxsize=64)
def editions_of(texts: tuple[TariffText, ...]) -> tuple[tuple[date, Edition], ...]:
    rules = [Source([text]) for text in texts if is_rules_alone(text)]
    if not (own := [text for text in texts if not is_rules_alone(text)]):
        problem = "holds rules alone: lay it over a tariff, by --over or by subject_to"
        raise BadTariff.of(Fault(problem, texts[0].name))
    source = Source(own)
    days = sorted({day for each in (source, *rules) for day in each.change_days})
    return tuple((day, Edition(_under(rules, source.on(day), day), source.name)) for day in days)


def _under(rules: Sequence[Source], document: Document, day: date) -> Document:
    for each in rules:
        from tollbook.tariffs import overlay  # heavy: the whole schema

        in_force = each.on(day)
        overlay.checked_rules(in_force, each.name)
        document = overlay.laid_over(document, in_force, each.name)
    return document


class Tariff:
    """Every edition of one filing, with the rates supplied for it, to be asked by the day."""

    def __init__(self, facts: History) -> None:
        """`facts` is the tariff's own history: adoptions, rates, taxes, promotions."""
        self.id = facts.subject
        self.facts = facts
        editions: dict[date, Edition] = {}
        for adopted in adoptions_in_effect(facts):
            start = adopted.on if editions else FIRST_DAY
            editions = {day: edition for day, edition in editions.items() if day < start}
            editions |= {max(day, start): each for day, each in editions_of(adopted.texts)}
        self._days, self._editions = list(editions), list(editions.values())
        self._due_dates: dict[tuple[date, date | None], tuple[date, date]] = {}
        self._rates: dict[str, list[RateSet]] = {}
        for rate in facts.of(RateSet):
            self._rates.setdefault(rate.kind, []).append(rate)

    @classmethod
    def of(cls, texts: Sequence[TariffText]) -> "Tariff":
        """A tariff outside any book, checked in full."""
        editions = editions_of(tuple(texts))
        try:
            for _, edition in editions:
                edition.check()
        except BadTariff as bad:
            faults = (evolve(f, file=file_holding(f.column, texts)) for f in bad.faults)
            raise BadTariff.of(*faults) from None
        name = editions[0][1].heading.id
        return cls(History(name, [TariffAdopted(on=FIRST_DAY, tariff=name, texts=tuple(texts))]))

    @property
    def texts(self) -> tuple[TariffText, ...]:
        """The texts of the latest adoption."""
        return self.facts.of(TariffAdopted)[-1].texts

    @property
    def zone(self) -> ZoneInfo:
        """Where a call is taken to begin if its number does not tell. Of the latest edition."""
        return ZoneInfo(self._editions[-1].heading.zone)

    @cached_property
    def set_days(self) -> set[str]:
        """The days of the year, as MM-DD, on which any edition looks at a deposit's refund."""
        filed = filter(None, (edition.terms.deposit.refund for edition in self._editions))
        return {day for each in filed for rule in each.with_others for day in rule.set_days}

    def on(self, day: date) -> Edition:
        """The edition in force. The first one also governs all earlier days."""
        return self._editions[bisect_right(self._days, day, 1) - 1]

    def terms(self, day: date) -> Terms:
        """The rules of payment, deposits, disputes and disconnection in force on a day."""
        return self._editions[bisect_right(self._days, day, 1) - 1].terms

    def end(self, period: Period | None, start: date) -> date:
        """The last day of a period, by the holidays in force as it starts. None takes no time."""
        return period.end(start, self.on(start).heading.holidays) if period else start

    def due_dates(
        self, billed: date, due: date | None, class_on: Callable[[date], str] | None = None
    ) -> tuple[date, date]:
        """A bill's due date and its first late day. One that it prints counts only if later.

        Bills share few dates, so it remembers those that hang on no class of service.
        """
        if (dates := self._due_dates.get((billed, due))) is None:
            rules, holidays = self.terms(billed).due.with_others, self.on(billed).heading.holidays
            by_class = any(rule.classes != EVERY_CLASS for rule in rules)
            if by_class and class_on:
                rules = [rule for rule in rules if class_on(billed) in rule.classes]
            dues = [
                r.rolled(max(due or billed, r.unrolled(billed, holidays)), holidays) for r in rules
            ]
            dates = max(dues), max(map(self.late_day, rules, dues))
            if not by_class:
                self._due_dates[billed, due] = dates
        return dates

    def late_day(self, rule: Due, due: date) -> date:
        """The first, for a bill with this due date."""
        return self.end(rule.grace, due) + ONE_DAY

    def change_days(self, *rate_kinds: str) -> list[date]:
        """The days from which a new edition, or a new rate of these kinds, is in force."""
        if not rate_kinds:
            return sorted(self._days)
        rates = (rate.on for kind in rate_kinds for rate in self._rates.get(kind, ()))
        return sorted({*self._days, *rates})

    def rate_set(self, kind: str, day: date) -> RateSet | None:
        """The supplied rate in force. A published rate outranks an estimate of the same day."""
        rates = (rate for rate in reversed(self._rates.get(kind, ())) if rate.on <= day)
        return max(rates, key=lambda rate: (rate.on, not rate.estimated), default=None)

    def rate(self, kind: str, day: date) -> Decimal | None:
        """The supplied rate in force, else the filed one, else None."""
        supplied = self.rate_set(kind, day)
        return supplied.amount if supplied else self.terms(day).rates.get(kind)

    def required_rate(self, kind: str, day: date, clause: str) -> Decimal:
        """As `rate`, but raises MissingFigure, which cites `clause` and says what to supply."""
        if (rate := self.rate(kind, day)) is None:
            raise MissingFigure(
                f"{self.id} {clause} needs a {kind} rate for {day}, and none is supplied: "
                f"import a rate row with tariff={self.id} and kind={kind}",
                kind=kind,
            )
        return rate
