"""Rating a file of calls with no book."""

from collections.abc import Iterable, Iterator
from itertools import chain

from tollbook.adapters.files.calls.dial_plan import DialPlanFile, read_dial_plan
from tollbook.adapters.files.calls.rate_centers import read_rate_centers
from tollbook.adapters.files.calls.reading import Calls
from tollbook.adapters.files.source import FileLike
from tollbook.adapters.files.tables.table import DEFAULTS, ReadOptions
from tollbook.adapters.files.tariff_file import TariffLike, load_tariff
from tollbook.application.imports.provenance import Provenance
from tollbook.domain.calls.row_counts import RowCounts
from tollbook.domain.core import values
from tollbook.domain.core.errors import Faults, InvalidValue, NotFound, nearest
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import Reason, count
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.rater import Rater
from tollbook.tariffs.rating.running import NO_TOLL, running
from tollbook.tariffs.schema.rule import EVERY_CLASS


class CallFile:
    """Each pass over it reads the file, and raises BadInput at the end if a row was faulty."""

    def __init__(
        self,
        file: FileLike,
        tariff: TariffLike,
        service_class: str,
        *,
        plan: str | None = None,
        term: int = 0,
        rate_centers: FileLike | None = None,
        time_zone: str | None = None,
        options: ReadOptions = DEFAULTS,
        dial_plan: DialPlanFile | None = None,
    ) -> None:
        if (chosen := values.keyword(service_class)) not in EVERY_CLASS:
            raise InvalidValue(f"{service_class!r} is not a class{nearest(chosen, EVERY_CLASS)}")
        self.warnings: list[str] = []
        self.rows = RowCounts()
        """What became of the file's rows, once a pass has ended."""
        self._dial_plan = None if dial_plan is None else read_dial_plan(dial_plan, "", Provenance())
        centers = read_rate_centers(rate_centers, warnings=self.warnings) if rate_centers else None
        self._rater = Rater(
            load_tariff(tariff), plan and values.keyword(plan), chosen, term, centers
        )
        self._file, self._options, self._time_zone = file, options, time_zone

    def __iter__(self) -> Iterator[Rated | Held]:
        return chain.from_iterable(self._blocks())

    def _blocks(self) -> Iterator[Iterable[Rated | Held]]:
        faults = Faults()
        calls = Calls([self._file], self._options, time_zone=self._time_zone, faults=faults)
        yield running(self._rater, (found.calls for found in calls), self._dial_plan)
        self.rows = calls.counts
        self.warnings += calls.warnings
        if shared := calls.shared_refs:
            self.warnings.append(
                f"{count(shared, 'row')} with the ref of an earlier row, and other content,"
                " counted as further calls; import-calls may refuse them"
            )
        faults.raise_any()

    def explain(self, ref: str) -> tuple[Rated | Held, list[Reason]]:
        """The first call with this ref, and the steps to its charge."""
        if not (found := [rated for rated in self if rated.call.ref == ref]):
            raise NotFound(f"the file has no call {ref!r}")
        rated, alone = found[0], self._rater.rate(found[0].call)
        if isinstance(rated, Rated) and rated.text in NO_TOLL.values():
            return rated, [Reason(f"{rated.text}, which costs nothing", "")]
        steps = self._rater.explain(rated.call)
        if isinstance(rated, Rated) and isinstance(alone, Rated) and rated.charge != alone.charge:
            text = f"After the month's earlier calls in the file, it adds {dollars(rated.charge)}"
            steps.append(Reason(text, rated.clause))
        return rated, steps
