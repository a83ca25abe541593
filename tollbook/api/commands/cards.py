"""Commands on prepaid cards."""

from functools import partial
from typing import Unpack

from tollbook.api.commands.part import BookPart
from tollbook.application.commands.running import carry_out, run_command
from tollbook.application.office import KnownAt
from tollbook.application.options import Options
from tollbook.domain.cards.events import (
    CardCallCredited,
    CardCallMade,
    CardIssued,
    CardRecharged,
    CardRefunded,
    CardUnitPriced,
    Trouble,
)
from tollbook.domain.core.aggregate import Command
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike
from tollbook.projections.cards.statement import CardStatement


class Cards(BookPart):
    """Prepaid cards. A card belongs to a tariff, and its money is in no account's balance.

    `card` is its serial number, never the code that a caller dials. To strike out one of its
    entries, void the position that `status` shows.
    """

    def status(
        self, card: str, on: DayLike | None = None, known_at: KnownAt = None
    ) -> CardStatement:
        """The same as `book.as_of(on, known_at).card(card)`."""
        return self._as_of(on, known_at).card(card)

    def set_price(
        self, tariff: str, price: AmountLike, **options: Unpack[Options]
    ) -> CardUnitPriced:
        """Supplies the price of a unit, where the tariff offers cards and files none."""
        fields = {"tariff": tariff, "amount": price}  # the keys in books stand for these as given
        decide = partial(carry_out, command=Command(CardUnitPriced), fields=fields)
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
        """Sells a card. `amount` is the face value, and `expires` the date printed on it.

        A card is good through the day on which it expires.
        """
        terms = {"expires": expires, "sponsor": sponsor, "rechargeable": rechargeable}
        return self._record(
            Command(CardIssued), options, card=card, amount=amount, tariff=tariff, **terms
        )

    def charge_call(
        self,
        card: str,
        ref: str,
        seconds: int,
        *,
        origin: str = "",
        to: str = "",
        tax: AmountLike | None = None,
        payphone: bool = False,
        exemption: str = "",
        **options: Unpack[Options],
    ) -> CardCallMade:
        """Takes a call's cost from a card, at the lower of the prices on its day and that of issue.

        The cost is rounded once, half up. `tax` is taken too, unless the price includes it, and a
        completed call from a `payphone` adds the tariff's surcharge.

        It is Forbidden if the card has expired, the number is barred, or the card cannot cover this
        call and any later ones. If a row or a void overdraws a card, the call takes what is there
        and the carrier bears the rest.
        """
        call = {"seconds": seconds, "origin": origin, "to": to, "tax": tax}
        where = {"payphone": payphone, "exemption": exemption}
        return self._record(Command(CardCallMade), options, card=card, ref=ref, **call, **where)

    def recharge(
        self, card: str, amount: AmountLike, *, ref: str = "", **options: Unpack[Options]
    ) -> CardRecharged:
        """Adds money. It revives a card with no printed date, with what was left on it.

        It never moves a printed date. It is Forbidden past one, and for a card that is not
        rechargeable.
        """
        return self._record(Command(CardRecharged), options, card=card, amount=amount, ref=ref)

    def credit_call(
        self,
        card: str,
        call: str,
        trouble: Trouble,
        *,
        carrier_at_fault: bool = True,
        **options: Unpack[Options],
    ) -> CardCallCredited:
        """Gives back all that a bad call took.

        It is Forbidden unless the tariff has such a credit and the carrier was at fault.
        """
        cause = {"trouble": trouble, "carrier_at_fault": carrier_at_fault}
        return self._record(Command(CardCallCredited), options, card=card, of=call, **cause)

    def refund(
        self, card: str, amount: AmountLike, *, reason: str = "", **options: Unpack[Options]
    ) -> CardRefunded:
        """Pays back money that is on the card. Forbidden where the tariff allows no refund."""
        return self._record(Command(CardRefunded), options, card=card, amount=amount, reason=reason)
