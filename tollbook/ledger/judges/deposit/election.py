"""The customer's choice of how a deposit comes back while service goes on."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.reasons import Reason
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositCredited, DepositReturned
from tollbook.domain.deposit.requests import ReturnElected
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.deposit import Credit


def election_in_force(case: Case, day: date) -> ReturnElected | None:
    """It lapses with the deposit, the customer and the service that it was made for."""
    election = case.history.last(ReturnElected, day)
    if election is None or case.account.disconnection(day):
        return None
    holding, holder = Deposit.of(case.history).held, case.history.last(CustomerRegistered, day)
    transferred = holder and holder.on > max(election.on, case.opened.on)
    return election if holding and holding.since <= election.on and not transferred else None


def election_conditions(case: Case, act: DepositReturned) -> Iterator[Reason]:
    rule = case.tariff.on(act.on).part(Credit).election
    if rule and (election := election_in_force(case, act.on)):
        to_credit = election.method == "credit"
        how = "credited to future bills" if to_credit else "paid out"
        text = f"On {election.on} the customer chose to have the deposit {how}."
        yield rule.reason(to_credit == isinstance(act, DepositCredited), text, [election], act.on)
