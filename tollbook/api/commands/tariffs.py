"""The tariffs in a book, and the figures that the carrier supplies for them."""

from collections.abc import Sequence
from functools import partial
from hashlib import sha256
from typing import Unpack

from tollbook.adapters.files.tariff_file import TariffLike
from tollbook.api.commands.part import BookPart
from tollbook.api.tariff_names import laid_over, tariff_named
from tollbook.application.commands.adopting import adopt
from tollbook.application.commands.running import run_command
from tollbook.application.office import KnownAt
from tollbook.application.options import Options
from tollbook.application.view import View
from tollbook.domain.carrier.directory import DirectoryClosed
from tollbook.domain.carrier.promotions import NoticeKind, RateNoticeGiven
from tollbook.domain.carrier.tariff import RateKind, RateSet, TariffAdopted
from tollbook.domain.carrier.taxes import E911FeeSet, E911Remitted, TaxBase, TaxKind, TaxSet
from tollbook.domain.carrier.usf import FederalFactorSet, UsfContributionPaid, UsfFactorSet
from tollbook.domain.core.aggregate import Command
from tollbook.domain.core.dates import DayLike, as_day
from tollbook.domain.core.money import AmountLike
from tollbook.domain.core.values import ServiceClass
from tollbook.projections.carrier.rate_changes import revisions
from tollbook.tariffs.corrections import corrections, is_correction
from tollbook.tariffs.schema.treasury import YearRates
from tollbook.tariffs.tariff import Tariff

_DEPOSIT_KINDS: tuple[RateKind, ...] = ("deposit-short", "deposit-long")


class Tariffs(BookPart):
    """The book's tariffs, and the figures that the carrier supplies for them.

    `tariff` is an id. The first command that names a shipped tariff copies it into the book.
    """

    def adopt(
        self, tariff: TariffLike, *, over: TariffLike | None = None, **options: Unpack[Options]
    ) -> TariffAdopted:
        """A file or an id. If the book has its id already, it is a revision from `on`.

        The first text of an id governs every earlier day as well, except that a dated revision
        of a shipped tariff leaves the earlier days to the shipped text. Adopting the text that is
        already in force records nothing. A revision is never refused; see `notice_warnings`.

        Without `on`, an id or an unchanged file takes the corrections of the shipped text: each
        outdated adoption is adopted again on its own day, with the carrier's own texts on top.

        With `over`, the file holds a state's rules alone, and is laid over that tariff.
        """
        on = options.get("on")
        with self._office.reading() as view:
            day = self._office.today() if on is None else as_day(on)
            loaded = laid_over(view, tariff, over, day) if over else tariff_named(view, tariff, day)
        decide = partial(adopt, given=loaded, is_dated=on is not None)
        digest = sha256(repr(loaded.texts).encode()).hexdigest()
        return run_command(self._office, "adopt", {"texts": digest}, options, TariffAdopted, decide)

    def outdated(self) -> list[str]:
        """The ids of those whose copy of a shipped text has since been corrected. See `adopt`."""
        return [name for name in self.ids() if corrections(self.get(name))]

    def notice_warnings(self, adopted: TariffAdopted) -> list[str]:
        """What a revision changes without the notice that its tariff asks for."""
        if is_correction(adopted, tariff := self.get(adopted.tariff)):
            return []
        changes = (c for c in revisions(tariff) if c.day >= adopted.on)
        return [str(change.reason) for change in changes if not change.reason.met]

    def set_rate(
        self,
        tariff: str,
        kind: RateKind,
        amount: AmountLike,
        *,
        estimated: bool = False,
        **options: Unpack[Options],
    ) -> RateSet:
        """Supplies a figure that the filing leaves to others, from `on` until the next of its kind.

        `state-usf` falls on regulated intrastate charges and replaces a filed factor. `federal-usf`
        falls on regulated interstate and international charges. A tariff that neither files nor
        requires such a fee bills it only once it is set here. A past date corrects the bills since
        that date.
        """
        return self._record(
            Command(RateSet), options, tariff=tariff, kind=kind, amount=amount, estimated=estimated
        )

    def record_estimates(self, tariff: str, years: Sequence[YearRates]) -> list[RateSet]:
        """Deposit rates from the Treasury formula, for each year that the book has no rate of."""

        def work(view: View) -> list[RateSet]:
            held = {(r.kind, r.on.year) for r in view.history("tariff", tariff).of(RateSet)}
            return [
                self.set_rate(tariff, kind, amount, estimated=True, on=f"{each.year}-01-01")
                for each in years
                for kind, amount in zip(_DEPOSIT_KINDS, (each.short, each.long), strict=True)
                if (kind, each.year) not in held
            ]

        return self._office.writing(work)

    def ids(self, known_at: KnownAt = None) -> list[str]:
        """The tariffs that the book holds, in order. It holds a shipped one once it is used."""
        with self._office.reading(self._office.position(known_at)) as view:
            return list(view.values("tariff"))

    def get(self, tariff: str, known_at: KnownAt = None) -> Tariff:
        """The book's own copy, with its revisions and supplied rates. Raises NotFound."""
        with self._office.reading(self._office.position(known_at)) as view:
            return view.tariff(tariff)

    def give_rate_notice(
        self,
        tariff: str,
        first_day: DayLike,
        *,
        kind: NoticeKind = "revision",
        competitive: bool = False,
        **options: Unpack[Options],
    ) -> RateNoticeGiven:
        """Records the notice of a change. `on` is its day, and `first_day` that of the change."""
        change = {"first_day": first_day, "kind": kind, "competitive": competitive}
        return self._record(Command(RateNoticeGiven), options, tariff=tariff, **change)

    def set_usf_factor(
        self, tariff: str, percent: AmountLike, **options: Unpack[Options]
    ) -> UsfFactorSet:
        """Records the commission's contribution factor. Customers pay the `state-usf` rate."""
        return self._record(Command(UsfFactorSet), options, tariff=tariff, percent=percent)

    def set_federal_factor(
        self, tariff: str, percent: AmountLike, **options: Unpack[Options]
    ) -> FederalFactorSet:
        """Records the federal factor for the calendar quarter of `on`.

        It caps the `federal-usf` rate on that quarter's bills (47 CFR 54.712).
        """
        return self._record(Command(FederalFactorSet), options, tariff=tariff, percent=percent)

    def pay_usf_contribution(
        self, tariff: str, ref: str, amount: AmountLike, **options: Unpack[Options]
    ) -> UsfContributionPaid:
        """Records a payment into the state fund. `state_usf` compares it with what was billed."""
        return self._record(
            Command(UsfContributionPaid), options, tariff=tariff, ref=ref, amount=amount
        )

    def set_tax(
        self,
        tariff: str,
        jurisdiction: str,
        name: str,
        *,
        kind: TaxKind | None = None,
        percent: AmountLike | None = None,
        per_line: AmountLike | None = None,
        applies_to: TaxBase | None = None,
        **options: Unpack[Options],
    ) -> TaxSet:
        """Sets a tax, as a `percent` or an amount `per_line`, on the bills from `on`.

        It stands until the next of that jurisdiction and name, and 0 ends it. A past date corrects
        the bills since that date. Some tariffs show several kinds on one line.

        In `applies_to`, `intrastate` includes local and `interstate` includes international.
        `local-only` is the base of the federal excise tax (26 USC 4251): local calls, and the plans
        and items that the tariff marks `local_only`. A plan that bundles any long distance is
        outside it, and a promotion lowers it only if all the account's plans are local-only.
        """
        which = {"tariff": tariff, "jurisdiction": jurisdiction, "name": name, "kind": kind}
        levy = {"percent": percent, "per_line": per_line, "applies_to": applies_to}
        return self._record(Command(TaxSet), options, **which, **levy)

    def set_e911_fee(
        self,
        tariff: str,
        county: str,
        amount: AmountLike,
        *,
        service_class: ServiceClass | None = None,
        full_fee_lines: int | None = None,
        notified: DayLike | None = None,
        remit_months: int | None = None,
        **options: Unpack[Options],
    ) -> E911FeeSet:
        """Sets a county's monthly fee for each line or trunk. 0 says that there is no ordinance.

        A line whose county has no fee stops its bill, and a line with no county pays nothing. A
        part period pays the whole fee. A Centrex line pays the tariff's fraction, rounded up,
        except for an account's first `full_fee_lines`.

        With `notified`, the day on which the county gave word, a higher fee waits for the tariff's
        days of notice. `remit_months=3` puts the remittance off until the month after the quarter.
        """
        fee = {"tariff": tariff, "county": county, "amount": amount, "service_class": service_class}
        terms = {
            "full_fee_lines": full_fee_lines,
            "notified": notified,
            "remit_months": remit_months,
        }
        return self._record(Command(E911FeeSet), options, **fee, **terms)

    def remit_e911(
        self,
        tariff: str,
        county: str,
        amount: AmountLike,
        collected: DayLike,
        *,
        ref: str = "",
        **options: Unpack[Options],
    ) -> E911Remitted:
        """Records a payment to a county. `collected` is a day of the first month it covers."""
        paid = {"county": county, "amount": amount, "collected": collected, "ref": ref}
        return self._record(Command(E911Remitted), options, tariff=tariff, **paid)

    def close_directory(
        self,
        tariff: str,
        delivered: DayLike,
        until: DayLike,
        *,
        county: str = "",
        **options: Unpack[Options],
    ) -> DirectoryClosed:
        """Records an issue of the directory, since the filings have no publishing dates.

        It takes no changes after `on`, and is in use from `delivered` up to `until`.
        """
        issue = {"delivered": delivered, "until": until, "county": county}
        return self._record(Command(DirectoryClosed), options, tariff=tariff, **issue)
