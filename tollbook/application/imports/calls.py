"""Recording calls and rate centers, all or nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from hashlib import sha256
from operator import itemgetter
from zoneinfo import ZoneInfo

from attrs import Factory, frozen

from tollbook.application.imports.activity import Imported
from tollbook.application.imports.call_duplicates import Duplicates, New, Offered
from tollbook.application.imports.dial_plans import set_dial_plan
from tollbook.application.imports.provenance import Provenance
from tollbook.application.office import Office
from tollbook.application.recording.appending import Origin, append
from tollbook.application.view import View, batches
from tollbook.domain.calls.events import (
    CallsRecorded,
    DialPlanSet,
    RateCentersListed,
    RateCentersLoaded,
    unplaced,
)
from tollbook.domain.calls.row_counts import RowCounts
from tollbook.domain.core.dates import as_day
from tollbook.domain.core.errors import Faults
from tollbook.domain.core.values import LONGEST_NAME
from tollbook.ledger.calls.centers import rate_centers
from tollbook.ledger.calls.owners import paying_numbers
from tollbook.ledger.calls.placing import Placing
from tollbook.tariffs.rating.call import Call, RateCenter
from tollbook.tariffs.rating.places import ten_digits, zone_of

CALLS_PER_BATCH = 1000
CENTERS_PER_BATCH = 2000

_PLACED_TOGETHER = 40_000
"""The accounts of so many calls are kept in memory, since a large one's are in many parts."""
_EASTERNMOST = "America/Puerto_Rico"


@frozen(kw_only=True)
class CallsImported(Imported):
    """The counts of an import of calls. Calls are not rated on their way in."""

    without_account: int = 0
    """How many of those recorded are answered calls that no account pays for yet."""
    internal: int = 0
    received: int = 0
    """How many stayed inside their switch, or came in to an ordinary line. They cost nothing."""
    rows: RowCounts = Factory(RowCounts)


def in_future(calls: Iterable[Call], now: datetime) -> list[Call]:
    """A call of today never is, whatever the switch's clock says."""
    today = now.date()
    return [call for call in calls if call.start.date() > today and _instant(call) > now]


def _instant(call: Call) -> datetime:
    zone = call.start.tzinfo or zone_of(ten_digits(call.origin)[:6]) or ZoneInfo(_EASTERNMOST)
    return call.start.replace(tzinfo=zone)


def record_calls(
    office: Office,
    parts: Iterable[Sequence[Offered]],
    origin: Origin,
    provenance: Provenance,
    dry_run: bool,
    plan: tuple[DialPlanSet, Provenance] | None = None,
    refs_differ: bool = False,
) -> CallsImported:
    """`parts` may be gone through more than once. Each should hold whole accounts."""

    def work(view: View) -> CallsImported:
        if plan:
            set_dial_plan(view, plan[0], origin, plan[1])
        faults, offered, recorded, unpaid = Faults(), 0, 0, Counter[str]()
        duplicates, unmarked = Duplicates(view, faults, refs_differ), provenance.copy()
        placing, placed = Placing(view), 0
        for part in parts:
            calls = duplicates.without_repeats(part)
            if (placed := placed + len(calls)) > _PLACED_TOGETHER:
                placing, placed = Placing(view), len(calls)
            filed = sorted(_by_subject(placing, calls, unpaid).items())
            if events := [batch for each in filed for batch in _batches(placing, *each)]:
                unmarked.mark(events[0], duplicates.fruitful)
                append(view, events, origin)
            offered, recorded = offered + len(part), recorded + len(calls)
        faults.raise_any()
        return CallsImported(
            recorded=recorded,
            duplicates=offered - recorded,
            without_account=unpaid["outgoing"],
            internal=unpaid["internal"],
            received=unpaid["received"],
            dry_run=dry_run,
        )

    return office.writing(work, dry_run=dry_run)


def _by_subject(
    placing: Placing, calls: Iterable[New], unpaid: Counter[str]
) -> dict[str, list[New]]:
    filed: dict[str, list[New]] = defaultdict(list)
    for each in calls:
        call, owner, way = placing.place(each[0])
        if owner:
            subject = owner.id
        else:
            unpaid[way] += call.seconds > 0
            payer = call.account or paying_numbers(call)[-1] or call.origin
            subject = unplaced(payer if way == "outgoing" else f"{way} {call.to}"[:LONGEST_NAME])
        filed[subject].append(each)
    return filed


def _batches(placing: Placing, subject: str, calls: list[New]) -> Iterator[CallsRecorded]:
    for batch in batches(sorted(calls, key=lambda each: each[1][3]), CALLS_PER_BATCH):
        unsure = [call for call, _, _ in batch if call.account != subject or placing.may_move(call)]
        yield CallsRecorded(
            on=as_day(batch[0][0].start.date()),
            subject=subject,
            calls=tuple(map(itemgetter(1), batch)),
            numbers=tuple(sorted({n for call in unsure for n in placing.numbers(call)})),
            accounts=tuple(sorted({call.account for call in unsure} - {"", subject})),
            legs=tuple(sorted({leg for _, _, legs in batch for leg in legs})),
        )


def record_rate_centers(
    office: Office,
    centers: Mapping[str, RateCenter],
    origin: Origin,
    provenance: Provenance,
    dry_run: bool,
) -> Imported:
    """Only those that are new, or have moved."""

    def work(view: View) -> Imported:
        held, today = rate_centers(view), office.clock.today()
        rows = sorted(
            (k, c.v, c.h, c.lata, c.state) for k, c in centers.items() if held.get(k) != c
        )
        if rows and not dry_run:
            digest = sha256(repr(rows).encode()).hexdigest()
            parts = (
                RateCentersListed(on=today, digest=digest, centers=tuple(part))
                for part in batches(rows, CENTERS_PER_BATCH)
            )
            loaded = RateCentersLoaded(on=today, digest=digest, count=len(rows))
            provenance.copy().mark(loaded, [file.name for file in provenance.files])
            append(view, [*parts, loaded], origin)
        return Imported(recorded=len(rows), duplicates=len(centers) - len(rows), dry_run=dry_run)

    return office.writing(work)
