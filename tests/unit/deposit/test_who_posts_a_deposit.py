from decimal import Decimal

import pytest

from tests.support import findings, load, unmet
from tollbook.domain.core.errors import Forbidden, InvalidValue, NotFound

OKLAHOMA = [("mettel-ok", "2.6."), ("sparklight-interstate", "Deposits and Interest ")]
EARLIER = "2024-01-10 prior-service A1 provider='Example Bell' since=2022-06-01 until=2023-12-31"


def year_of_bills(account, late=(), months=range(1, 13)):
    """Bills of 2023, each paid the next day, or 25 days on if its month is in `late`."""
    return "\n".join(
        f"2023-{n:02}-02 bill {account} ref=B{n} amount=50\n"
        f"2023-{n:02}-{27 if n in late else 3:02} payment {account} ref=P{n} amount=50"
        for n in months
    )


def applicant(book, rows, tariff="mettel-ok", service_class="residential"):
    load(book, f"2024-01-10 apply A1 tariff={tariff} class={service_class} customer=C1\n{rows}")
    return book.as_of("2024-01-10").can_require_deposit("A1", monthly="60.00")


def old_account(late=(), extra="", tariff="mettel-ok", service_class="residential"):
    opening = f"2023-01-01 open OLD tariff={tariff} class={service_class} customer=C1"
    return f"{opening}\n{year_of_bills('OLD', late)}\n{extra}"


def deposit_findings(book, day):
    return [each for each in findings(book, day) if each[0].startswith("deposit-")]


@pytest.mark.clause("mettel-ok", "2.6.2")
def test_an_applicant_with_no_history_may_be_asked_for_two_months(book):
    answer = applicant(book, "")
    assert (answer.eligible, answer.applicant, answer.amount) == (True, True, Decimal("120.00"))


@pytest.mark.clause("mettel-ok", "2.6.1")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 1")
@pytest.mark.parametrize(("tariff", "section"), OKLAHOMA)
def test_a_good_year_with_an_earlier_carrier_exempts_an_applicant(book, tariff, section):
    answer = applicant(book, f"{EARLIER} late_bills=2", tariff)
    assert (unmet(answer), answer.amount) == ([f"{section}1"], 0)
    with pytest.raises(Forbidden, match="Example Bell"):
        book.account("A1").post_deposit("120.00", on="2024-01-10")
    load(book, "2024-01-12 deposit A1 amount=70 monthly=30\n2024-02-12 deposit A1 amount=10")
    assert deposit_findings(book, "2024-01-31") == [("deposit-not-allowed", "2024-01-12", "70.00")]


@pytest.mark.parametrize(
    ("record", "exempt"),
    [
        ("since=2023-01-01 until=2023-12-31", True),
        ("since=2023-01-02 until=2023-12-31", False),
        ("since=2020-01-01 until=2023-07-09", True),  # 18 months back is 2022-07-10
        ("since=2020-01-01 until=2023-07-08", False),
        ("since=2023-01-01 until=2023-12-31 late_bills=3", False),
        ("since=2023-01-01 until=2023-12-31 dishonors=1", False),
        ("since=2023-01-01 until=2023-12-31 disconnections=1", False),
        ("since=2023-01-01 until=2023-12-31 class=business", False),
    ],
)
def test_the_good_year_must_be_whole_recent_clean_and_of_the_same_class(book, record, exempt):
    assert applicant(book, f"2024-01-10 prior-service A1 {record}").eligible is not exempt


@pytest.mark.clause("mettel-ok", "2.6")
def test_a_business_has_no_exemption_and_no_cap(book):
    answer = applicant(book, EARLIER, service_class="business")
    assert (answer.eligible, answer.amount) == (True, None)


@pytest.mark.clause("mettel-ok", "2.6.1")
@pytest.mark.parametrize(
    ("late", "extra", "exempt"),
    [
        ((3, 6), "", True),
        ((3, 6, 9), "", False),
        ((), "2023-12-05 dishonor OLD of=P12", False),
        ((), "2024-01-05 disconnect OLD reason=customer", True),
        ((), "2024-01-05 disconnect OLD", False),
        ((), "2023-06-10 disconnect OLD reason=customer\n2023-06-20 restore OLD", False),
    ],
)
def test_the_record_on_another_account_counts(book, late, extra, exempt):
    assert applicant(book, old_account(late, extra)).eligible is not exempt


def test_an_applicant_can_be_asked_about_before_there_is_an_account(book):
    load(book, old_account())
    then, wanted = book.as_of("2024-01-10"), {"service_class": "residential", "monthly": 40}
    assert unmet(then.can_require_deposit_of("C1", tariff="mettel-ok", **wanted)) == ["2.6.1"]
    stranger = then.can_require_deposit_of("C2", tariff="sebastian-interstate", **wanted)
    assert stranger.amount == 3 * 40
    with pytest.raises(NotFound, match="mettel-ok"):
        then.can_require_deposit_of("C1", tariff="metel-ok", **wanted)
    with pytest.raises(InvalidValue, match="float"):
        then.can_require_deposit("OLD", monthly=40.0)


def test_a_record_that_came_later_changes_the_answer_but_not_what_was_known(book):
    applicant(book, "")
    shown = book.account("A1").security.show_prior_service(
        "2022-06-01", "2023-12-31", on="2024-01-10"
    )
    assert not book.as_of("2024-01-10").can_require_deposit("A1")
    assert book.as_of("2024-01-10", shown.position - 1).can_require_deposit("A1")


@pytest.mark.clause("mettel-ok", "2.6.5")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 5")
@pytest.mark.parametrize(("tariff", "section"), OKLAHOMA)
@pytest.mark.parametrize(
    ("late", "extra", "ground"),
    [
        ((5,), "", False),
        ((5, 9), "", True),
        ((), "2023-12-04 dishonor OLD of=P12\n2023-12-05 payment OLD ref=Q amount=99", True),
        ((), "2023-12-04 dishonor OLD of=P12 reason=bank-error", False),
        ((), "2023-06-10 disconnect OLD reason=fraud\n2023-06-20 restore OLD", True),
        ((), "2023-06-10 disconnect OLD reason=customer\n2023-06-20 restore OLD", False),
    ],
)
def test_a_present_customer_posts_a_deposit_only_on_a_ground(
    book, tariff, section, late, extra, ground
):
    load(book, old_account(late, extra, tariff))
    answer = book.as_of("2023-12-20").can_require_deposit("OLD")
    assert unmet(answer) == ([] if ground else [f"{section}5"])
    assert answer.amount == (2 * 50 if ground else 0)


@pytest.mark.clause("fidelity-mo", "2.7.3.A")
@pytest.mark.parametrize(
    ("late", "extra", "ground"),
    [
        ((5, 9), "", True),
        ((), "2023-12-04 dishonor OLD of=P12", False),
        ((), "2023-06-10 disconnect OLD\n2023-06-20 restore OLD", True),
        ((), "2023-06-10 disconnect OLD reason=fraud\n2023-06-20 restore OLD", False),
        ((), "2023-06-10 notice OLD reason=deposit", True),
    ],
)
def test_each_filing_has_its_own_grounds(book, late, extra, ground):
    load(book, old_account(late, extra, "fidelity-mo", "business"))
    assert book.as_of("2023-12-20").can_require_deposit("OLD").eligible is ground


@pytest.mark.clause("sebastian-interstate", "3.5.5.1")
@pytest.mark.clause("fibernet-wv", "2.9.7.1")
@pytest.mark.parametrize(("tariff", "months"), [("sebastian-interstate", 3), ("fibernet-wv", 2)])
def test_where_no_ground_is_filed_none_is_needed(book, tariff, months):
    load(book, old_account(tariff=tariff))
    assert book.as_of("2023-12-20").can_require_deposit("OLD").amount == months * 50


def test_a_check_returned_that_morning_is_a_ground(book):
    load(book, old_account())
    account = book.account("OLD")
    account.dishonor("P12", on="2023-12-05")
    assert not account.security.require_deposit("100.00", on="2023-12-05").override


@pytest.mark.clause("mettel-ok", "2.6.2")
def test_an_installment_is_no_new_demand_but_asking_for_more_is(book):
    load(book, old_account(extra="2023-01-01 deposit-required OLD amount=90 monthly=50"))
    account = book.account("OLD")
    account.post_deposit("30.00", on="2023-04-01")
    assert book.as_of("2023-04-01").security("OLD").outstanding == 90 - 30
    account.post_deposit("60.00", on="2023-07-01")
    assert deposit_findings(book, "2023-12-20") == []
    with pytest.raises(Forbidden) as refusal:
        account.security.require_deposit("10.00", on="2023-08-01")
    assert unmet(refusal.value) == ["2.6.5"]


def test_a_deposit_paid_just_after_its_ground_lapsed_is_no_finding(book):
    load(book, old_account(late=(1, 9)))  # the first late bill, of January 15, drops out
    assert not book.as_of("2024-01-15").can_require_deposit("OLD")
    load(book, "2024-02-01 deposit OLD amount=100 monthly=50")
    assert deposit_findings(book, "2024-02-28") == []


def test_nothing_more_may_be_required_once_the_cap_is_held(book):
    answer = applicant(book, "2024-01-10 deposit A1 amount=120")
    assert (answer.eligible, answer.amount, answer.security) == (False, 0, 120)
