"""What befalls an account. Each story yields the number of days until its next step.

The clerks ask for things too early and too large on purpose, and leave it to the book to refuse.
"""

from decimal import Decimal

from tests.audit_at_scale.customers import HABITS

CENT = Decimal("0.01")
FOUNDERS = 0.15
"""The share of accounts that stay over a year. The rest come later, which keeps the run short."""


def life(office, customer):
    is_founder = customer.chance(FOUNDERS)
    yield (
        customer.dice.randrange(45)
        if is_founder
        else office.days_left - customer.dice.randint(40, 170)
    )
    office.row("open", customer, customer.opening())
    yield 1
    customer.in_service, customer.silent_until = True, office.today
    if customer.chance(0.7 if is_founder else 0.25):
        take_security(office, customer)
    for story, chance in EPISODES.items():
        if customer.chance(chance):
            office.begin(_some_day(office, customer, story))


def _some_day(office, customer, story):
    yield customer.dice.randint(1, office.days_left)
    if customer.in_service:
        yield from story(office, customer, office.book.account(customer.id))


def take_security(office, customer):
    account, monthly = office.book.account(customer.id), customer.dice.randint(20, 80)
    if customer.chance(0.15):
        office.tries(
            account.security.accept_guarantee, f"G{office.today}", monthly, monthly=monthly
        )
        return
    for months in range(customer.dice.randint(1, 4), 0, -1):
        if office.tries(account.post_deposit, months * monthly, monthly=monthly):
            account.security.issue_receipt()
            return


def bill_arrives(office, customer, bill):
    on_time, late = HABITS[customer.habit]
    luck, ref = customer.dice.random(), f"P-{bill.ref}"
    if customer.chance(0.01) and bill.effect > 1:
        office.begin(dispute(office, customer, bill))
    if luck < on_time + late:
        after = customer.dice.randint(1, 7) if luck < on_time else customer.dice.randint(20, 70)
        office.row("payment", customer, f"ref={ref} amount={bill.effect} method=check", after)
        if customer.habit == "prompt" or not customer.chance(0.04):
            return
        reason = customer.dice.choice(["", "", "bank-error"])
        office.row("dishonor", customer, f"of={ref} reason={reason}", after + 5)
    yield customer.dice.randint(15, 45)
    if customer.in_service and not customer.is_pursued:
        customer.is_pursued = True
        yield from collect(office, customer, office.book.account(customer.id))
        customer.is_pursued = False


def collect(office, customer, account):
    account.mail_notice()
    yield 2
    account.attempt_contact()
    cut_off = account.suspend if customer.chance(0.3) else account.disconnect
    for days in (customer.dice.randint(4, 12), 7, 14):
        yield days
        if customer.in_service and office.tries(cut_off):
            break
    else:
        return
    customer.in_service = False
    yield customer.dice.randint(3, 50)
    if customer.habit != "never" and customer.chance(0.5):
        yield from come_back(office, customer, account)
    elif cut_off == account.suspend:
        office.tries(account.disconnect)


def come_back(office, customer, account):
    if (owed := office.book.as_of().owed(customer.id).balance) > 0:
        account.receive_payment(f"R{office.today}", owed)
    yield 1
    account.restore()
    customer.in_service, customer.silent_until = True, office.today
    if customer.chance(0.5):
        take_security(office, customer)


def dispute(office, customer, bill):
    yield customer.dice.randint(1, 40)
    disputes, ref = office.book.account(customer.id).disputes, f"D-{bill.ref}"
    amount = (bill.effect / customer.dice.randint(1, 3)).quantize(CENT)
    channel = customer.dice.choice(["written", "telephone"])
    disputes.open(ref, bill.ref, amount, channel=channel, time="10:15", place="Desk")
    yield customer.dice.randint(5, 80)
    credit = customer.dice.choice([0, (amount / 2).quantize(CENT), amount])
    disputes.resolve(ref, credit, satisfied=credit > 0)
    if not credit:
        disputes.escalate(ref)
    elif customer.chance(0.5):
        office.tries(disputes.repay, ref, credit)


def outage(office, customer, account):
    monthly = None if customer.bill_day else "30.00"
    cause = customer.dice.choice(["company", "company", "customer"])
    account.billing.record_outage(customer.dice.randint(60, 5000), monthly=monthly, cause=cause)
    yield 0


def change_toll_carrier(office, customer, account):
    lines = account.presubscription
    if customer.chance(0.3):
        office.tries(lines.freeze, "interlata")
    for n in range(2):
        yield customer.dice.randint(1, 40)
        method = customer.dice.choice(["direct", "tpv", "loa", "none"])
        changed = customer.in_service and office.tries(
            lines.change, f"C{n}", "interlata", f"{288 + n}", method=method, authorized=office.today
        )
        if changed and method != "direct" and customer.chance(0.3):
            yield 3
            lines.deny(f"C{n}")


def order(office, customer, account):
    kind, details = customer.dice.choice(
        [
            ("add-line", {}),
            ("move", {"address": "2 Sample Street"}),
            ("change-plan", {"plan": customer.dice.choice(customer.plans)}),
        ]
    )
    if office.tries(account.orders.place, "O1", kind, **details):
        yield customer.dice.randint(0, 10)
        if not (customer.in_service and office.tries(account.orders.complete, "O1")):
            account.orders.cancel("O1")


def leave(office, customer, account):
    if customer.is_pursued:
        return
    customer.is_pursued = True
    account.orders.place("O2", "disconnect")
    if not office.tries(account.orders.complete, "O2"):
        yield 30
        account.orders.complete("O2")
    customer.in_service = False


def ask_for_the_deposit(office, customer, account):
    if office.book.as_of().deposit(customer.id).principal:
        office.tries(account.refund_deposit)
    yield 0


def transfer(office, customer, account):
    account.transfer.request("T1", f"New {customer.id}")
    yield customer.dice.randint(1, 30)
    account.transfer.assume_debt("T1")
    account.transfer.consent("T1")
    for days in (0, 45):
        yield days
        if office.tries(account.transfer.complete, "T1"):
            return


EPISODES = {
    outage: 0.15,
    change_toll_carrier: 0.15,
    order: 0.15,
    leave: 0.15,
    ask_for_the_deposit: 0.15,
    transfer: 0.04,
}
