"""Commands on prepaid cards."""

from collections.abc import Iterator
from typing import TypeVar, Unpack

from tollbook.api.part import BookPart
from tollbook.application.admission import admit
from tollbook.application.codec import stored_fields
from tollbook.application.commands import Command, Options, run_command
from tollbook.application.office import KnownAt
from tollbook.domain.card import (
    CardCallCredited,
    CardCallMade,
    CardIssued,
    CardRecharged,
    CardRefunded,
    CardUnitPriced,
    CardUse,
    Trouble,
)
from tollbook.domain.catalogue import build
from tollbook.domain.dates import FIRST_DAY, DayLike
from tollbook.domain.errors import InvalidValue
from tollbook.domain.history import History
from tollbook.domain.money import AmountLike
from tollbook.domain.reasons import Reason
from tollbook.projections.cards.ledger import CardLedger
from tollbook.projections.cards.rules import issue_conditions, still_covered, use_conditions
from tollbook.projections.cards.statement import CardStatement
from tollbook.projections.case import Records
from tollbook.tariffs import cards

A = TypeVar("A", bound=CardIssued | CardUse)


class Cards(BookPart):
    def status(
        self, card: str, on: DayLike | None = None, known_at: KnownAt = None
    ) -> CardStatement:
        return self._as_of(on, known_at).card(card)

    def set_price(
        self, tariff: str, price: AmountLike, **options: Unpack[Options]
    ) -> CardUnitPriced:
        """Supplies the price of a unit, where the tariff offers cards and files none."""
        fields = {"tariff": tariff, "amount": price}

        def decide(command: Command) -> CardUnitPriced:
            act = build(CardUnitPriced, on=command.day, **fields)
            command.adopt_on_first_use(act.tariff)
            usage = command.view.tariff(act.tariff).on(act.on).part(cards.Cards).usage
            if usage is None or usage.price:
                why = f"files its own, in {usage.clause}" if usage else "offers no prepaid cards"
                raise InvalidValue(f"{act.tariff} takes no price for a card's unit: it {why}")
            return command.record(act)

        return run_command(self._office, "card-price", fields, options, CardUnitPriced, decide)

    def issue(
        self,
        card: str,
        amount: AmountLike,
        *,
        tariff: str,
        expires: DayLike | None = None,
        sponsor: str = "",
        rechargeable: bool = True,
        **options: Unpack[Options],
    ) -> CardIssued:
        """`amount` is the face value, and `expires` the date printed on the card."""
        terms = {"expires": expires, "sponsor": sponsor, "rechargeable": rechargeable}
        return self._judged(CardIssued, options, card=card, amount=amount, tariff=tariff, **terms)

    def charge_call(
        self,
        card: str,
        ref: str,
        seconds: int,
        *,
        origin: str = "",
        to: str = "",
        tax: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> CardCallMade:
        call = {"seconds": seconds, "origin": origin, "to": to, "tax": tax}
        return self._judged(CardCallMade, options, card=card, ref=ref, **call)

    def recharge(
        self, card: str, amount: AmountLike, *, ref: str = "", **options: Unpack[Options]
    ) -> CardRecharged:
        return self._judged(CardRecharged, options, card=card, amount=amount, ref=ref)

    def credit_call(
        self,
        card: str,
        call: str,
        trouble: Trouble,
        *,
        carrier_at_fault: bool = True,
        **options: Unpack[Options],
    ) -> CardCallCredited:
        """Gives back all that the call took."""
        cause = {"trouble": trouble, "carrier_at_fault": carrier_at_fault}
        return self._judged(CardCallCredited, options, card=card, of=call, **cause)

    def refund(
        self, card: str, amount: AmountLike, *, reason: str = "", **options: Unpack[Options]
    ) -> CardRefunded:
        return self._judged(CardRefunded, options, card=card, amount=amount, reason=reason)

    def _judged(self, kind: type[A], options: Options, /, **fields: object) -> A:
        def decide(command: Command) -> A:
            act = build(kind, on=command.day, **fields)
            if isinstance(act, CardIssued):
                command.adopt_on_first_use(act.tariff)
            before = command.view.history(*act.filed)
            trial = admit(before, [[act]], self._office.clock.today(), as_rows=False)
            if trial.events and not trial.refusals:
                act = command.allow(act, _conditions(command.view, before, trial.history, act))
            return command.record(act)

        arguments = stored_fields(build(kind, on=FIRST_DAY, **fields))
        return run_command(self._office, kind.row, arguments, options, kind, decide)


def _conditions(
    records: Records, before: History, after: History, act: CardIssued | CardUse
) -> Iterator[Reason]:
    card = CardLedger(after, records)
    yield from issue_conditions(card) if isinstance(act, CardIssued) else use_conditions(card, act)
    if isinstance(act, CardCallMade | CardRefunded):
        yield from still_covered(CardLedger(before, records), card)
