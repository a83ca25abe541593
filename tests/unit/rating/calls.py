"""Short ways to rate a call under a shipped tariff, or one that extends it."""

from datetime import date, datetime

from tollbook.domain.carrier.tariff import TariffText
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.quote import Held
from tollbook.tariffs.rating.rater import Rater
from tollbook.tariffs.rating.usage import price_usage
from tollbook.tariffs.shipped import shipped, shipped_texts
from tollbook.tariffs.tariff import Tariff

TUESDAY = "2024-03-05 10:00"


def extended(tariff, text):
    return Tariff.of([*shipped_texts(tariff), TariffText("own.toml", text)])


def prices_of(tariff, day=date(2024, 3, 5)):
    return (shipped(tariff) if isinstance(tariff, str) else tariff).on(day).part(Prices)


class Line:
    """A telephone on a plan, which calls `to` unless told otherwise."""

    def __init__(self, tariff, plan, origin, to, service_class="residential", **options):
        tariff = shipped(tariff) if isinstance(tariff, str) else tariff
        self.rater = Rater(tariff, plan, service_class, **options)
        self.numbers = {"origin": origin, "to": to}

    def call(self, seconds=60, start=TUESDAY, **fields):
        fields = self.numbers | fields
        return Call(ref="c", start=datetime.fromisoformat(start), seconds=seconds, **fields)

    def rate(self, *args, **fields):
        return self.rater.rate(self.call(*args, **fields))

    def charge(self, *args, **fields):
        """The charge as text, or the code of the hold."""
        rated = self.rate(*args, **fields)
        return rated.code if isinstance(rated, Held) else str(rated.charge)

    def usage(self, *minutes, **options):
        return price_usage([self.rate(each * 60) for each in minutes], **options)
