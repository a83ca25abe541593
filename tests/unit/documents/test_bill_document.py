import random
from contextlib import nullcontext
from datetime import date, timedelta
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.billing import FLAT_LINE, HOME_CONNECT, OKLAHOMA, close
from tests.support import load
from tollbook.domain.core.errors import MissingFigure, NotFound

PHONE = "(800) 555-0199"
HOME = f"2024-01-31 {HOME_CONNECT} name=Ada address='1 Old Road'"
FIBERNET = f"""
    2024-01-01 e911-fee tariff=fibernet-wv county=alpha amount=2
    2024-01-01 tax tariff=fibernet-wv jurisdiction=wv name='City excise' kind=excise percent=2
    2024-03-31 {FLAT_LINE} county=alpha
"""


def bill(book, number=None, **details):
    return book.as_of().documents.bill("A1", number, **details)


def amounts(entries):
    return [(entry.text, str(entry.amount)) for entry in entries]


def added_up(paper):
    parts = (*paper.payments, *paper.fees, *paper.adjustments, *paper.taxes)
    sections = sum(section.total for section in paper.providers)
    return paper.previous_balance + sum(part.amount for part in parts) + sections


def revise(book, tmp_path, tariff, text, on):
    file = tmp_path / "ours.toml"
    file.write_text(f'id = "{tariff}"\nextends = "{tariff}"\n{text}')
    book.tariffs.adopt(file, on=on)


def test_a_bill_runs_from_what_the_last_one_showed_to_the_total(book):
    rows = f"""{HOME}
        2024-02-10 payment A1 ref=P1 amount=10
        2024-02-12 charge A1 ref=C amount=3 reason='Copy of a bill'
    """
    close(book, "2024-03-01", rows)
    paper = bill(book)
    assert paper.previous_balance == bill(book, "B20240201").total_due == Decimal("17.50")
    assert amounts(paper.payments) == [("Payment P1", "-10.00")]
    assert amounts(paper.providers[0].charges) == [
        ("Home Connect", "17.50"),
        ("Copy of a bill", "3.00"),
    ]
    assert (paper.adjustments, paper.total_due) == ((), Decimal("28.00"))


def test_what_is_recorded_late_is_an_adjustment_on_the_next_bill(book):
    close(book, "2024-03-01", f"{HOME}\n2024-02-05 payment A1 ref=P0 amount=1")
    late = """
        2024-02-10 payment A1 ref=P1 amount=10
        2024-02-05 void A1 kind=payment of=P0 reason=mistake
    """
    close(book, "2024-04-01", late)
    paper = bill(book)
    assert paper.previous_balance == Decimal("34.00")
    assert amounts(paper.adjustments) == [
        ("Canceled: Payment P0", "1.00"),
        ("Payment P1, recorded after your last bill", "-10.00"),
    ]
    assert added_up(paper) == paper.total_due


@pytest.mark.parametrize("frozen", [False, True])
def test_a_bill_is_the_same_whatever_is_recorded_after_it(book, tmp_path, frozen):
    with freeze_time("2024-06-01") if frozen else nullcontext():
        close(book, "2024-03-01", HOME, "c1 5595550101 2125550150 2024-02-12T10:00 600")
        before = bill(book)
        load(book, "2024-02-10 payment A1 ref=P1 amount=10")
        load(book, "2024-02-11 details A1 address='2 New Road'")
        revise(book, tmp_path, "sebastian-interstate", 'carrier.name = "Renamed"', "2024-02-01")
        close(book, "2024-04-01", calls="c2 5595550101 2125550150 2024-02-13T10:00 600")
        assert bill(book, before.number) == before
        assert [call.ref for call in before.calls] == ["c1"]
        assert (bill(book).customer.address, bill(book).carrier.name) == ("2 New Road", "Renamed")


@pytest.mark.parametrize("seed", range(4))
def test_every_bill_adds_up_and_follows_the_last_however_late_facts_arrive(book, seed):
    chance, start, made = random.Random(seed), date(2024, 2, 1), {}
    load(book, f"{HOME}\n2024-01-31 deposit A1 amount=30")
    for step in range(1, 13):
        today = start + timedelta(15 * step)
        day = start + timedelta(chance.randint(max(15 * step - 50, 0), 15 * step))
        kind = chance.choice(["payment", "payment", "charge", "credit"])
        load(book, f"{day} {kind} A1 ref=R{step} amount={chance.randint(1, 20)}")
        if step == 11:
            load(book, f"{day} disconnect A1 reason=customer")
        book.close_day(today)
        made |= {
            b.ref: made.get(b.ref) or bill(book, b.ref) for b in book.as_of().bills("A1").bills
        }
        if chance.random() < 0.4:
            load(book, f"{day} void A1 kind={kind} of=R{step} reason=mistake")
    shown = 0
    for number, paper in made.items():
        assert (paper.previous_balance, added_up(paper)) == (shown, paper.total_due)
        assert bill(book, number) == paper
        shown = paper.total_due
    assert len(made) >= 6


def test_the_first_bill_starts_from_the_other_systems_last(book):
    rows = f"""{HOME}
        2024-02-01 charge A1 ref=C amount=5
        2024-02-01 bill A1 ref=OLD amount=20
        2024-02-20 payment A1 ref=P amount=25
    """
    close(book, "2024-03-01", rows)
    paper = bill(book)
    assert (str(paper.previous_balance), str(paper.total_due)) == ("25.00", "17.50")
    assert not paper.providers[0].new
    with pytest.raises(NotFound, match="no bill issued by the book numbered OLD"):
        bill(book, "OLD")


@pytest.mark.clause("fibernet-wv", "2.16.1", "2.16.3")
def test_taxes_and_the_e911_fee_are_marked_as_unable_to_cut_off_local_service(book):
    close(book, "2024-04-01", FIBERNET)
    paper = bill(book, phone=PHONE)
    marked = [charge for charge in paper.taxes if not charge.deniable]
    assert amounts(marked) == [("Enhanced 9-1-1 Fee, Alpha", "2.00"), ("City excise", "1.14")]
    assert paper.providers[0].charges[0].deniable
    assert paper.non_deniable == Decimal("3.14")
    assert "Your local service cannot be disconnected" in book.as_of().documents.html(paper)


def test_each_providers_charges_stand_apart_and_a_new_provider_is_pointed_out(book, tmp_path):
    close(book, "2024-02-01", HOME)
    plan = '[prices.plans.home-connect]\nprovider = "Other Tel"'
    revise(book, tmp_path, "sebastian-interstate", plan, "2024-02-15")
    close(book, "2024-04-01", "2024-02-20 charge A1 amount=3")
    sections = [(s.provider, s.new, str(s.total)) for s in bill(book, "B20240301").providers]
    assert sections == [("Audeamus dba Sebastian", False, "3.00"), ("Other Tel", True, "17.50")]
    assert [section.new for section in bill(book).providers] == [False]


def test_a_bill_with_no_number_for_disputes_is_refused_until_one_is_supplied(book, tmp_path):
    close(book, "2024-04-01", FIBERNET)
    with pytest.raises(MissingFigure, match=r"64\.2401.*documents\.details\.phone"):
        bill(book)
    revise(book, tmp_path, "fibernet-wv", f'documents.details.phone = "{PHONE}"', "2024-05-01")
    revise(book, tmp_path, "fibernet-wv", 'documents.details.phone = "another"', "2024-06-01")
    assert bill(book).carrier.phone == PHONE


@pytest.mark.clause("mettel-ok", "2.7.3", "2.7.5", "2.9.1", "2.9.2")
def test_a_bill_states_its_past_due_date_its_taxes_and_where_to_object(book):
    rows = f"""{OKLAHOMA}
        2024-01-01 tax tariff=mettel-ok jurisdiction=ok name='State sales' kind=sales percent=5
        2024-01-01 tax tariff=mettel-ok jurisdiction=ok name=Levy kind=other percent=1
        2024-04-10 charge A1 amount=100
    """
    close(book, "2024-05-01", rows)
    paper = bill(book)
    page = book.as_of().documents.html(paper)
    assert "past due after May 13, 2024" in page
    assert all(number in page for number in ("(877) 638-8351", "(405) 521-2331", "(800) 522-8154"))
    assert {("State sales", "5.00"), ("Other taxes and assessments", "1.00")} < {
        *amounts(paper.taxes)
    }


@pytest.mark.clause("sebastian-interstate", "3.5.1", "3.5.4")
def test_a_bill_says_where_to_pay_and_how_long_there_is_to_dispute(book):
    close(book, "2024-02-01", HOME)
    page = book.as_of().documents.html(bill(book, payment_address="Box 1, Sampleville, CA 93000"))
    assert "<br>Box 1<br>Sampleville, CA 93000" in page
    assert "in writing within 30 days" in page


def test_a_sub_accounts_bill_goes_to_the_party_named_for_it(book):
    rows = f"""{OKLAHOMA} name=Firm
        2024-03-01 open HQ tariff=mettel-ok class=business
        2024-04-02 sub-account A1 parent=HQ name=Branch address='9 Side Street'
        2024-04-10 charge A1 amount=1
    """
    close(book, "2024-05-01", rows)
    assert (bill(book).customer.name, bill(book).customer.address) == ("Branch", "9 Side Street")


def test_a_final_bill_shows_the_deposit_applied_and_what_goes_back(book):
    rows = f"""{HOME}
        2024-01-31 deposit A1 amount=73
        2024-03-01 disconnect A1 reason=customer
    """
    close(book, "2024-03-01", rows)
    paper = bill(book)
    owed = paper.previous_balance + paper.new_charges
    interest = Decimal(73 * 7 * 30) / 36500
    assert (paper.final, paper.total_due, added_up(paper)) == (True, 0, 0)
    assert paper.deposit_refunded == 73 + interest - owed
    assert f"refunding ${paper.deposit_refunded}" in book.as_of().documents.html(paper)
