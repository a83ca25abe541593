"""The five carriers, and what can be done that belongs to no one account."""

from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from tollbook.domain.core.errors import NotFound

SPARKLIGHT_PRICES = Path(__file__).parents[2] / "examples" / "sparklight-prices.toml"
RATES = (
    *("deposit", "deposit-short", "deposit-long", "returned-check", "pic-change"),
    *("state-usf", "federal-usf"),
)
COUNTY = "alpha"


class Carrier(NamedTuple):
    tariff: str
    plans: tuple[str, ...]
    line: str
    far: str
    """A number that the line can call."""


CARRIERS = [
    Carrier("mettel-ok", ("station",), "4055550101", "9185550150"),
    Carrier("example-cable", ("direct-dial", "unlimited"), "5805550102", "2125550150"),
    Carrier("sebastian-interstate", ("simple-saver", "home-connect"), "5595550103", "2125550150"),
    Carrier("fibernet-wv", ("basic-local", "local"), "3045550104", "2125550150"),
    Carrier("fidelity-mo", ("talk-250", "flat-rate"), "5735550105", "8165550150"),
]


def set_rate(book, memory, dice):
    book.tariffs.set_rate(memory.carrier.tariff, dice.choice(RATES), dice.randrange(9), on=dice.day)


def set_tax(book, memory, dice):
    name, levy = dice.choice(
        [
            ("Sales", {"kind": "sales", "percent": dice.amount(12)}),
            ("Excise", {"kind": "excise", "applies_to": "usage", "percent": dice.amount(5)}),
            ("Relay", {"per_line": dice.amount(2)}),
        ]
    )
    book.tariffs.set_tax(memory.carrier.tariff, "federal", name, **levy, on=dice.day)


def promote(book, memory, dice):
    ref, kind = dice.ref(), dice.choice(["monthly", "usage", "nonrecurring"])
    days = dice.day, dice.day + timedelta(dice.randrange(90))
    terms = {"percent": dice.choice([10, 50, 100]), "on": dice.day, "override": "simulated"}
    book.promotions.announce(memory.carrier.tariff, ref, kind, *days, **terms)
    book.promotions.enroll(memory.handle.id, ref, on=dice.day, override="simulated")


def use_card(book, memory, dice):
    cards, card, amount = book.cards, f"K{memory.handle.id}", dice.amount(20)
    try:
        before = cards.status(card).balance
    except NotFound:
        cards.issue(card, dice.choice([5, 10, 20]), tariff=memory.carrier.tariff)
        return
    if dice.random() < 0.3:
        cards.recharge(card, amount)
        assert cards.status(card).balance >= before + amount  # an expired card may be revived
    else:
        cards.charge_call(card, call := dice.ref(), dice.randrange(1, 1500))
        assert 0 <= cards.status(card).balance < before
        if dice.random() < 0.3:
            cards.credit_call(card, call, "cut-off")
            assert cards.status(card).balance == before
