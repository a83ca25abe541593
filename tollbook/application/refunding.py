"""Returning a deposit by command, without waiting for the close."""

from tollbook.application.commands import Command
from tollbook.domain.deposit import Deposit, DepositCredited, DepositRefunded, DepositReturned
from tollbook.domain.errors import Forbidden
from tollbook.domain.money import ZERO
from tollbook.domain.reasons import all_met
from tollbook.projections.course import Course
from tollbook.projections.credit.election import election_conditions
from tollbook.projections.interest import unpaid_interest
from tollbook.projections.refund import can_refund
from tollbook.tariffs.rule import Rule


def refund_deposit(command: Command, account: str) -> DepositReturned:
    day = command.day
    case = command.view.case(account).through(day)
    reasons, terms = can_refund(case, day).reasons, case.tariff.terms(day).deposit
    if (holding := Deposit.of(case.history).held) is None:
        raise Forbidden(f"{account} holds no deposit on {day}", reasons=reasons)
    ended = case.account.disconnection(day)
    rule: Rule = terms.settlement if ended else terms.refund or terms.settlement
    if terms.early_return and not all_met(reasons):
        rule, reasons = terms.early_return, ()

    principal, interest = holding.principal, unpaid_interest(case, holding, day)
    owed = max(Course(case).run_to(day).ledger.balance, ZERO) if ended else ZERO
    of_interest = min(interest, owed)
    of_principal = min(principal, owed - of_interest)
    returns = [
        DepositCredited(on=day, account=account, amount=of_principal, interest=of_interest),
        DepositRefunded(
            on=day,
            account=account,
            amount=principal - of_principal,
            interest=interest - of_interest,
            clause=rule.clause,
        ),
    ]
    allowed = [
        command.allow(each, (*reasons, *election_conditions(case, each)))
        for each in returns[::-1]
        if each.amount or each.interest
    ]
    recorded = [command.record(each) for each in allowed]
    return recorded[0]
