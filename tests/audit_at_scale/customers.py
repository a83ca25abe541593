"""Made-up customers, their calls, and the figures that the filings leave to the carrier."""

from datetime import timedelta

# The caller's area code, another that the tariff covers, and the plans for each class.
MARKETS = {
    "mettel-ok": (405, 918, ["station"], ["station"]),
    "fidelity-mo": (573, 816, ["distance", "flat-rate", "talk-250"], ["distance"]),
    "fibernet-wv": (304, 681, ["basic-local", "statewide"], ["business-flat"]),
    "sebastian-interstate": (559, 212, ["home-connect", "caller-advantage"], ["simple-saver"]),
    # Sparklight files no prices; this example extends its terms with some.
    "example-cable": (580, 212, ["direct-dial", "unlimited"], ["direct-dial"]),
}

# The chances that a bill is paid on time, and late.
HABITS = {"prompt": (1, 0), "forgetful": (0.8, 0.2), "struggling": (0.4, 0.3), "never": (0, 0)}

RATES = {
    "mettel-ok": {"deposit-short": "4.10", "deposit-long": "3.60"},
    "fidelity-mo": {"state-usf": "0.10"},
    "fibernet-wv": {"deposit": "2.25", "pic-change": "5.00"},
    "sebastian-interstate": {"federal-usf": "30"},
    "sparklight-interstate": {"deposit-short": "4.10", "deposit-long": "3.60"},
    "example-cable": {
        "deposit-short": "4.10",
        "deposit-long": "3.60",
        "federal-usf": "30",
        "returned-check": "20.00",
    },
}


def figures(day):
    yield f"{day} e911-fee tariff=fibernet-wv county=alpha amount=2"
    for tariff, rates in RATES.items():
        yield f"{day} tax tariff={tariff} jurisdiction=federal name=Excise percent=3"
        for kind, amount in rates.items():
            yield f"{day} rate tariff={tariff} kind={kind} amount={amount}"


class Customer:
    def __init__(self, number, dice):
        self.id, self.dice = f"G{number:04}", dice
        self.tariff = list(MARKETS)[number % len(MARKETS)]
        self.home, self.away, residential, business = MARKETS[self.tariff]
        self.service_class = "business" if self.chance(0.3) else "residential"
        self.plans = business if self.service_class == "business" else residential
        self.plan = dice.choice(self.plans)
        self.bill_day = dice.choice([1, 1, 1, 28, 31, None])
        """None: another system issues the bills."""
        if self.tariff == "example-cable" and not self.bill_day:
            self.tariff = "sparklight-interstate"
        (self.habit,) = dice.choices(list(HABITS), [60, 20, 12, 8])
        self.in_service = self.is_pursued = False
        self.silent_until = None

    def chance(self, probability):
        return self.dice.random() < probability

    def opening(self):
        columns = f"tariff={self.tariff} class={self.service_class} plan={self.plan}"
        county = " county=alpha" if self.tariff == "fibernet-wv" else ""
        return f"{columns}{county} bill_day={self.bill_day or ''}"

    def calls_before(self, day):
        since, self.silent_until = self.silent_until, day
        has_toll = self.plan != "business-flat"
        if self.bill_day and has_toll and since < day:
            for n in range(self.dice.randint(0, 2)):
                on = since + timedelta(self.dice.randrange((day - since).days))
                yield (
                    f"{self.id}-{day}-{n} {self.home}5550101 {self.away}5550150 "
                    f"{on}T{self.dice.randrange(6, 22):02}:30 {self.dice.randint(20, 5000)} "
                    f"account={self.id} miles={self.dice.randint(40, 200)} lata=inter"
                )

    def outside_bill(self, day):
        return f"{day} bill {self.id} ref=X{day} amount={self.dice.randint(1500, 9000) / 100:.2f}"
