"""Transfers of service, the answers to their requests, and sub-accounts.

An unlawful transfer is dated on its day, and a late answer on the first day past the deadline. A
refusal for which the log gives no reason is unchecked.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.transfer import (
    SubAccountAssigned,
    TransferAnswered,
    TransferCompleted,
    TransferRefused,
    TransferRequested,
)
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import positions
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.transfer import (
    refusal_conditions,
    sub_account_conditions,
    transfer_conditions,
)
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
    Unchecked,
    breach,
)
from tollbook.tariffs.schema.transfer import Transfer

CODES = {
    "sub-account-unlawful": "A sub-account has no proper parent, or the tariff provides for none.",
    "transfer-answer-late": "A request to transfer service was not answered in time.",
    "transfer-refusal-unexplained": "Consent was withheld, and the log does not say why.",
    "transfer-unlawful": "Service was transferred although a condition was not met.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    history = case.history
    for request in history.of(TransferRequested):
        yield from unproven(_late_answer(case, request, day), unrecorded(case, request.on))
    for done in history.of(TransferCompleted):
        conditions = transfer_conditions(case.before(done), done)
        doubt = unrecorded(case, history.answered(done, TransferRequested, done.of).on)
        yield from unproven(breach(done, "transfer-unlawful", conditions), doubt)
    for sub in history.of(SubAccountAssigned):
        conditions = sub_account_conditions(case.before(sub), sub)
        yield from breach(sub, "sub-account-unlawful", conditions)
    for refusal in history.of(TransferRefused):
        for reason in refusal_conditions(case.before(refusal), refusal):
            if reason.met:
                yield Tested("transfer-refusal-unexplained", refusal.on)
            else:
                yield Unchecked(
                    account=case.id,
                    date=refusal.on,
                    code="transfer-refusal-unexplained",
                    clause=reason.clause,
                    text=reason.text,
                    events=positions([refusal]),
                )


def _late_answer(case: Case, request: TransferRequested, day: date) -> Iterator[Result]:
    """A transfer that was made with no answer at all has its own finding."""
    rule = case.tariff.on(request.on).part(Transfer).answer
    answer = case.history.answer_to(TransferAnswered, request.ref)
    if rule is None or (not answer and case.history.answer_to(TransferCompleted, request.ref)):
        return
    deadline = case.tariff.end(rule, request.on)
    if answer and answer.on <= deadline:
        yield Tested("transfer-answer-late", answer.on)
    elif deadline < day:
        yield Tested("transfer-answer-late", deadline + ONE_DAY)
        outcome = f"it came on {answer.on}" if answer else "there is none"
        yield Finding(
            account=case.id,
            date=deadline + ONE_DAY,
            code="transfer-answer-late",
            clause=rule.clause,
            text=f"The request of {request.on} needed an answer by {deadline}; {outcome}.",
            events=positions(filter(None, (request, answer))),
        )
