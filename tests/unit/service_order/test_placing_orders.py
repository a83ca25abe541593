import pytest

from tests.orders import BUSINESS, RESIDENCE, assessed, order, revise
from tests.support import findings, load, unmet
from tollbook.domain.core.errors import BadInput, CannotHaveHappened, Forbidden, InvalidValue

OPEN = f"2024-01-01 open A1 {BUSINESS}\n"
APPLY = f"2024-01-01 apply A1 {BUSINESS}\n"
DAY = "2024-02-01"


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (OPEN + f"{DAY} order A1 ref=I kind=install", "already has an install order"),
        (APPLY + f"{DAY} order A1 ref=open kind=install", "kept for the order"),
        (OPEN + "2024-01-01 order A1 ref=open kind=add-line", "kept for the order"),
        (APPLY + order(DAY, "kind=add-line"), "has no service"),
        (OPEN + order(DAY, "kind=remove-line line=3045550109"), "has no line"),
        (OPEN + order(DAY, "kind=remove-line"), "would leave no line"),
        (OPEN + order(DAY, "kind=remove-item item=non-listed"), "has 0 of non-listed"),
        (OPEN + order(DAY, "kind=add-line line=3045550101"), "already has the line"),
        (OPEN + order(DAY, "kind=restoral"), "was not cut off"),
        (OPEN + "2024-01-20 disconnect A1" + order(DAY, "kind=add-line"), "was disconnected"),
        (OPEN + f"{DAY} term-notice A1", "no term agreement"),
        (OPEN + f"{DAY} visit A1 ref=V time=25:00 minutes=5", "24-hour clock"),
        (OPEN + f"{DAY} sub-account A1 parent=A9", "no account A9"),
    ],
)
def test_what_cannot_have_happened_is_refused(book, rows, problem):
    with pytest.raises(BadInput, match=problem):
        load(book, rows)
    assert list(book.follow()) == []


def test_a_removal_learned_late_cannot_take_what_a_later_one_took(book):
    added = order(DAY, "kind=add-item item=non-listed")
    load(book, OPEN + added + order("2024-05-01", "kind=remove-item item=non-listed", "O2"))
    with pytest.raises(BadInput, match="O2 could then not"):
        load(book, order("2024-04-01", "kind=remove-item item=non-listed", "O3"))


def test_an_install_comes_before_the_other_orders_of_its_day(book):
    load(book, APPLY + order(DAY, "kind=install", "Z") + order(DAY, "kind=add-line", "A"))
    assert len(book.as_of(DAY).service("A1").lines) == 2


def test_an_applicant_who_gave_up_can_order_again(book):
    account = book.apply("A1", tariff="mettel-ok", service_class="residential", on="2024-01-01")
    account.orders.place("I1", "install", on="2024-01-01")
    account.orders.cancel("I1", on="2024-01-05")
    account.orders.place("I2", "install", on="2024-01-09")
    account.orders.complete("I2", on=DAY)
    days = ("2024-01-01", "2024-01-05", DAY)
    statuses = [book.as_of(day).service("A1").status for day in days]
    assert statuses == ["applied", "disconnected", "active"]


def test_a_number_belongs_to_one_account_at_a_time_and_can_be_reused(book):
    load(book, OPEN + OPEN.replace("A1", "A2").replace("0101", "0102"))
    first, second = book.account("A1").orders, book.account("A2").orders
    second.place("N", "add-line", line="3045550101", on=DAY)
    with pytest.raises(CannotHaveHappened, match="belongs to account A1"):
        second.complete("N", on=DAY)
    first.place("C", "change-number", new_line="3045550103", on=DAY)
    first.complete("C", on=DAY)
    second.complete("N", on=DAY)
    with pytest.raises(BadInput, match="belongs to account A2"):
        load(book, f"2024-03-01 open A3 {BUSINESS}")


@pytest.mark.clause("fibernet-wv", "5.1.7.A", "4.3.2.2", "12.5.3")
@pytest.mark.parametrize(
    ("kind", "details", "problem"),
    [
        ("change-plan", {"plan": "local"}, "is for residential service"),
        ("change-class", {"service_class": "residential"}, "is for business service"),
        ("change-plan", {"plan": "pri-flat", "term": 24}, "only for 12 or 36 or 60"),
        ("change-plan", {"plan": "t1", "term": 18}, "A term is for"),
        ("add-item", {"item": "dedicated-ds1"}, "needs its monthly price"),
        ("add-item", {"item": "non-listed", "monthly": "1"}, "case by case"),
    ],
)
def test_only_what_the_tariff_offers_may_be_ordered(book, kind, details, problem):
    load(book, OPEN)
    with pytest.raises(Forbidden, match=problem):
        book.account("A1").orders.place("O", kind, on=DAY, **details)


def test_the_audit_finds_an_order_that_the_command_would_refuse(book):
    load(book, OPEN + order(DAY, "kind=change-plan plan=local"))
    assert findings(book, DAY) == [("order-unlawful", DAY, None)]


@pytest.mark.clause("fibernet-wv", "12.5.1")
def test_a_withdrawn_plan_stays_with_those_who_have_it(book, tmp_path):
    revise(book, tmp_path, "fibernet-wv", '[orders.withdrawn.local]\nclause = "12.5.1"')
    load(book, f"2022-01-01 open A1 {RESIDENCE.replace('basic-', '')}")
    orders = book.account("A1").orders
    orders.place("M", "move", address="2 Example Road", on=DAY)
    load(book, order(DAY, "kind=change-plan plan=statewide"))
    with pytest.raises(Forbidden) as refused:
        orders.place("B", "change-plan", plan="local", on=DAY)
    assert unmet(refused.value) == ["12.5.1"]


@pytest.mark.clause("sebastian-interstate", "3.5.1")
def test_service_goes_on_for_thirty_days_after_a_written_request_and_no_longer(book):
    load(book, "2024-01-01 open A1 tariff=sebastian-interstate class=residential")
    orders = book.account("A1").orders
    orders.place("D", "disconnect", on="2024-03-01")
    with pytest.raises(Forbidden, match="until 2024-03-31"):
        orders.complete("D", on="2024-03-30")
    assert findings(book, "2024-04-05") == [("disconnect-order-late", "2024-04-01", None)]
    orders.complete("D", on="2024-03-31")
    assert findings(book, "2024-04-05") == []


@pytest.mark.clause("mettel-ok", "2.14.1")
@pytest.mark.clause("sparklight-interstate", "Cancellation of Service by Customer")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
def test_a_customer_may_leave_at_once_and_free(book, tariff):
    rows = f"2024-01-01 open A1 tariff={tariff} class=residential" + order(DAY, "kind=disconnect")
    assert (assessed(book, rows), findings(book, DAY)) == ([], [])
    assert book.as_of(DAY).service("A1").status == "disconnected"


@pytest.mark.clause("mettel-ok", "2.6.11")
def test_a_deposit_goes_back_if_service_is_never_connected_but_not_on_a_move(book):
    rows = f"""
        2024-01-01 apply A1 tariff=mettel-ok class=residential
        2024-01-01 order A1 ref=I kind=install
        {DAY} order-cancel A1 of=I
        2024-01-01 open A2 tariff=mettel-ok class=residential
        2024-01-01 deposit A1 amount=50
        2024-01-01 deposit A2 amount=50
    """
    load(book, rows + order(DAY, "kind=move address=Elsewhere", account="A2"))
    assert [bool(book.as_of(DAY).can_refund(each)) for each in ("A1", "A2")] == [True, False]


@pytest.mark.clause("fidelity-mo", "4.2.3.D")
@pytest.mark.clause("sparklight-interstate", "Unlimited Residential")
@pytest.mark.parametrize(
    ("tariff", "plan"),
    [("fidelity-mo", "unlimited-forfeited"), ("sparklight-interstate", "plan-1")],
)
def test_a_forfeited_plan_gives_way_to_the_filed_one_for_good(book, tariff, plan):
    load(book, f"2024-01-01 open A1 tariff={tariff} class=residential plan=unlimited")
    orders = book.account("A1").orders
    orders.forfeit_plan("F", on=DAY)
    assert (book.as_of(DAY).service("A1").plan, findings(book, DAY)) == (plan, [])
    with pytest.raises(Forbidden, match="was forfeited"):
        orders.place("B", "change-plan", plan="unlimited", on="2024-03-01")


@pytest.mark.clause("sebastian-interstate", "4.1.2.3")
def test_a_misused_bundle_is_taken_away_only_after_notice(book):
    load(book, "2024-01-01 open A1 tariff=sebastian-interstate class=residential plan=home-connect")
    account, change = book.account("A1"), {"plan": "simple-saver", "reason": "misuse", "on": DAY}
    with pytest.raises(InvalidValue, match="names no plan"):
        account.orders.forfeit_plan("F", on=DAY)
    with pytest.raises(Forbidden, match="not had notice"):
        account.orders.place("F", "change-plan", **change)
    account.mail_notice("misuse", on="2024-01-20")
    assert account.orders.place("F", "change-plan", **change).position
