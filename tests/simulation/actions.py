"""The commands that the simulation can give.

Each takes an account's handle, its `Memory` and a `Dice`, gives one command, and returns the event
with what the command should add to the balance (None where the book works the amount out).
"""

from datetime import timedelta
from decimal import Decimal

ZERO = Decimal(0)


def bill(account, memory, dice):
    amount = dice.amount()
    unregulated = dice.choice([None, None, round(amount / 3, 2)])
    return account.record_bill(dice.ref(), amount, unregulated=unregulated, on=dice.day), amount


def payment(account, memory, dice):
    amount = memory.balance if memory.balance > 0 and dice.random() < 0.7 else dice.amount()
    return account.receive_payment(dice.ref(), amount, on=dice.day), -amount


def dishonor(account, memory, dice):
    paid, reason = memory.recent("payment", dice), dice.choice(["", "", "bank-error"])
    return account.dishonor(paid.ref, reason=reason, on=dice.day), paid.amount


def credit(account, memory, dice):
    amount = dice.amount()
    return account.credit(amount, on=dice.day), -amount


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
    return account.post_deposit(dice.amount(), on=dice.day, override="simulated"), ZERO


def refund(account, memory, dice):
    return account.refund_deposit(on=dice.day), None


def notice(account, memory, dice):
    return account.mail_notice(on=dice.day), ZERO


def contact(account, memory, dice):
    return account.attempt_contact(on=dice.day), ZERO


def cut_off(account, memory, dice):
    act = dice.choice([account.suspend, account.disconnect])
    return act(dice.choice(["nonpayment", "nonpayment", "customer"]), on=dice.day), ZERO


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
    bill: 12,
    payment: 16,
    dishonor: 3,
    credit: 2,
    charge: 2,
    waiver: 1,
    deferral: 1,
    dispute: 3,
    resolution: 4,
    deposit: 2,
    refund: 1,
    notice: 2,
    contact: 1,
    cut_off: 2,
    restore: 2,
    outage: 1,
    pic: 2,
    slam: 1,
}
