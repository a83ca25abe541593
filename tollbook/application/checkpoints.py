"""Reading accounts with their checkpoints, keeping new ones, and checking those that are kept."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

import msgspec
from attrs import evolve

from tollbook.application.codec import encode
from tollbook.application.evidence import Problem
from tollbook.application.view import View, batches
from tollbook.domain.account.routine import Omission
from tollbook.domain.core.errors import StoreError, TollbookError
from tollbook.domain.core.history import History
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint
from tollbook.ledger.closing import closing

_decode = msgspec.json.Decoder(Checkpoint).decode


def resumable(view: View, accounts: Sequence[str]) -> Iterator[tuple[Case, Checkpoint | None]]:
    """In the order given. Of an account with a checkpoint, what lies behind that is left unread."""
    found = {
        account: checkpoint
        for account, text in view.log.checkpoints(accounts).items()
        if (checkpoint := _read(text)) and checkpoint.position <= view.upto
    }
    by_month: dict[date, list[str]] = {}
    for account, checkpoint in found.items():
        oldest = min([checkpoint.since, *(item.event.on for item in checkpoint.rest.bills)])
        by_month.setdefault(oldest.replace(day=1), []).append(account)
    histories: dict[str, History] = {}
    for since, group in by_month.items():
        omission = Omission(since, min(found[account].position for account in group))
        histories |= {each.subject: each for each in view.abridged(group, omission)}
    whole = view.histories("account", [account for account in accounts if account not in found])
    for account in accounts:
        if case := view.case_of(histories.pop(account) if account in found else next(whole)):
            yield case, found.get(account)


def keep(view: View, checkpoints: Mapping[str, Checkpoint]) -> None:
    """Once their closes are recorded, and in the same transaction."""
    if checkpoints:
        position = view.log.head().position
        placed = {name: evolve(each, position=position) for name, each in checkpoints.items()}
        view.log.set_checkpoints({name: encode(each).decode() for name, each in placed.items()})


def first_false(view: View) -> Problem | None:
    """Each is taken again from the account's opening, on the log as it then was."""
    for accounts in batches(view.values("account")):
        for account, text in sorted(view.log.checkpoints(accounts).items()):
            if not _is_true(view, account, _read(text)):
                said = f"the checkpoint of account {account} does not agree with the log"
                return Problem("derived", None, f"{said}; `tollbook rebuild` drops it")
    return None


def _is_true(view: View, account: str, kept: Checkpoint | None) -> bool:
    if kept is None or not 0 < kept.known <= kept.position <= view.log.head().position:
        return False
    if kept.calls.position > kept.calls.limit:
        return False
    if kept.position > view.upto:
        return True  # a close took it after the check began
    try:
        case = view.as_known_at(kept.known).case(account)
        again = closing(case, kept.through)
    except StoreError:
        raise
    except TollbookError:
        return False
    meanwhile = view.as_known_at(kept.position).history("account", account, kept.known).log
    own = [event for event in again.events if event.filed[0] == "account"]
    return len(meanwhile) == len(own) and again.checkpoint == evolve(kept, known=0, position=0)


def _read(text: str) -> Checkpoint | None:
    try:
        return _decode(text)
    except (msgspec.MsgspecError, TypeError):
        return None
