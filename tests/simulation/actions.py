"""The commands that the simulation can give.

Each takes an account's handle, its `Memory` and a `Dice`, gives one command, and returns the event
with what the command should add to the balance (None where the book works the amount out).
"""

from datetime import timedelta
from decimal import Decimal

from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.account.payouts import payouts_by_id
from tollbook.domain.core.errors import NotFound

ZERO = Decimal(0)


def bill(account, memory, dice):
    amount = dice.amount()
    parts = {dice.choice(["unregulated", "e911"]): dice.choice([None, round(amount / 3, 2)])}
    return account.record_bill(dice.ref(), amount, **parts, on=dice.day), amount


def _aim(memory, dice):
    return memory.recent("bill", dice).ref if dice.random() < 0.25 else ""


def payment(account, memory, dice):
    amount = memory.balance if memory.balance > 0 and dice.random() < 0.7 else dice.amount()
    how = {"method": dice.choice(["", "card"]), "of": _aim(memory, dice)}
    return account.receive_payment(dice.ref(), amount, **how, on=dice.day), -amount


def dishonor(account, memory, dice):
    paid = memory.recent(dice.choice(["payment", "payment", "payment", "deposit"]), dice)
    is_payment, reason = isinstance(paid, PaymentReceived), dice.choice(["", "", "bank-error"])
    part = dice.choice([None, round(paid.amount / 2, 2)])
    part = None if is_payment and not paid.is_by_card else part
    returned = account.dishonor(paid.ref, reason=reason, amount=part, on=dice.day)
    return returned, (part or paid.amount) if is_payment else None


def credit(account, memory, dice):
    kind = dice.choice(["service", "service", "service", "goodwill", "late", "returned-check"])
    amount = dice.amount(2 if kind in ("late", "returned-check") else 60)
    of = "" if kind == "returned-check" else _aim(memory, dice)
    return account.credit(amount, kind=kind, of=of, on=dice.day), -amount


def write_off(account, memory, dice):
    return account.write_off(dice.choice([None, dice.amount(30)]), on=dice.day), ZERO


def refund_credit(account, memory, dice):
    return account.refund_credit(on=dice.day), None


def payout(account, memory, dice):
    if not (ordered := list(payouts_by_id(memory.case.history))):
        raise NotFound("payout")
    step = dice.choice([account.payouts.send, account.payouts.record_return])
    return step(dice.choice(ordered[-2:]), on=dice.day), None


def bill_day(account, memory, dice):
    return account.billing.change_bill_day(dice.choice([1, 9, 20, 31]), on=dice.day), ZERO


def reissue(account, memory, dice):
    billed = memory.recent("bill", dice)
    again = account.billing.reissue(billed.ref, "simulated")
    del memory.settled[billed.position]
    return again, None


def call_credit(account, memory, dice):
    if not memory.called:
        raise NotFound("call")
    return account.billing.credit_call(
        dice.choice(memory.called[-6:]), "cut off", on=dice.day
    ), None


def order(account, memory, dice):
    kind = dice.choice(["add-line", "add-line", "remove-line", "change-plan", "move", "restoral"])
    plan = dice.choice(memory.carrier.plans) if kind == "change-plan" else ""
    where = "1 Example Road" if kind == "move" else ""
    return account.orders.place(dice.ref(), kind, plan=plan, address=where, on=dice.day), ZERO


def order_outcome(account, memory, dice):
    end = dice.choice([account.orders.complete] * 4 + [account.orders.cancel])
    return end(memory.latest("order").ref, on=dice.day), ZERO


def transfer(account, memory, dice):
    return account.transfer.request(dice.ref(), dice.ref(), on=dice.day), ZERO


def transfer_outcome(account, memory, dice):
    request = memory.latest("transfer-request").ref
    if dice.random() < 0.3:
        return account.transfer.assume_debt(request, on=dice.day), ZERO
    return account.transfer.complete(request, on=dice.day, override="simulated"), ZERO


def charge(account, memory, dice):
    amount = dice.amount()
    return account.charge(amount, on=dice.day), amount


def waiver(account, memory, dice):
    return account.waive_fee("late", memory.recent("bill", dice).ref, on=dice.day), ZERO


def deferral(account, memory, dice):
    billed, due = memory.recent("bill", dice), dice.day + timedelta(dice.randrange(45))
    return account.billing.defer_payment(billed.ref, due, on=dice.day), ZERO


def dispute(account, memory, dice):
    billed = memory.recent("bill", dice)
    amount = dice.choice([billed.amount, round(billed.amount / 2, 2)])
    return account.disputes.open(dice.ref(), billed.ref, amount, on=dice.day), ZERO


def resolution(account, memory, dice):
    opened = memory.recent("dispute", dice)
    won = dice.choice([ZERO, opened.amount, round(opened.amount / 3, 2)])
    return account.disputes.resolve(opened.ref, won, on=dice.day), -won


def deposit(account, memory, dice):
    take = dice.choice([account.post_deposit] * 2 + [account.security.require_deposit])
    return take(dice.amount(), ref=dice.ref(), on=dice.day, override="simulated"), ZERO


def interest(account, memory, dice):
    amount, method = dice.choice([None, dice.amount(9)]), dice.choice(["credit", "check"])
    return account.security.pay_interest(amount, method=method, on=dice.day), None


def refund(account, memory, dice):
    return account.refund_deposit(on=dice.day), None


def notice(account, memory, dice):
    return account.mail_notice(on=dice.day), ZERO


def contact(account, memory, dice):
    return account.attempt_contact(on=dice.day), ZERO


def cut_off(account, memory, dice):
    act = dice.choice([account.suspend, account.disconnect, account.disconnect])
    return act(dice.choice(["nonpayment", "customer"]), on=dice.day), ZERO


def restore(account, memory, dice):
    return account.restore(on=dice.day), ZERO


def outage(account, memory, dice):
    return account.billing.record_outage(dice.randrange(4000), monthly=60, on=dice.day), ZERO


def pic(account, memory, dice):
    scope, carrier = dice.choice(["interlata", "intralata"]), dice.choice(["288", "333", "432"])
    change = account.presubscription.change
    return change(dice.ref(), scope, carrier, method="direct", on=dice.day), ZERO


def slam(account, memory, dice):
    return account.presubscription.deny(memory.recent("pic", dice).ref, on=dice.day), ZERO


WEIGHTS = {
    payment: 16,
    dishonor: 3,
    credit: 3,
    write_off: 2,
    refund_credit: 1,
    payout: 2,
    order: 2,
    order_outcome: 2,
    transfer: 0.5,
    transfer_outcome: 1,
    charge: 2,
    waiver: 1,
    deferral: 1,
    dispute: 3,
    resolution: 4,
    deposit: 4,
    interest: 1,
    refund: 1,
    notice: 2,
    contact: 1,
    cut_off: 3,
    restore: 2,
    outage: 1,
    pic: 2,
    slam: 1,
}
BILLED_BY_THE_BOOK = WEIGHTS | {bill_day: 1, reissue: 1.5, call_credit: 1.5}
BILLED_ELSEWHERE = WEIGHTS | {bill: 12}
