from decimal import Decimal

import pytest

from tests.support import balance, findings, load, reports, unmet
from tollbook.domain.core.errors import (
    BadInput,
    CannotHaveHappened,
    Forbidden,
    MissingFigure,
    NotFound,
)
from tollbook.tariffs.shipped import shipped_ids

FIRST, SECOND, NEW = "3045550101", "3045550102", "3045550199"
OPEN = f"2024-01-01 open A1 tariff=fibernet-wv class=business line={FIRST}\n"
PRICED = f"2024-01-01 rate tariff=fibernet-wv kind=pic-change amount=5.00\n{OPEN}"
CHOSEN = "2024-01-02 pic A1 ref=C1 scope=interlata carrier=0288 method=direct\n"
END = "2024-12-31"


def pics(book, history=PRICED + CHOSEN):
    load(book, history)
    return book.account("A1").presubscription


def carrier(book, day, line=None, known_at=None):
    return book.as_of(day, known_at).pic("A1", line).interlata


def order(day, ref, **columns):
    cells = " ".join(f"{name}={value}" for name, value in columns.items())
    return f"{day} order A1 ref={ref} {cells}\n{day} order-complete A1 of={ref}\n"


def pic_money(book):
    book.close_day(END)
    events = book.as_of(END).history("A1").events
    return [(str(e.on), str(e.amount)) for e in events if getattr(e, "kind", "").startswith("pic")]


@pytest.mark.clause("fibernet-wv", "14.1", "14.2.1", "14.2.2")
def test_choices_are_free_for_thirty_days_and_each_scope_has_its_own(book):
    lines = pics(book, PRICED)
    lines.change("C1", "interlata", "288", method="direct", on="2024-01-31")
    lines.change("C2", "intralata", "333", method="direct", on="2024-02-01")
    lines.change("C3", "interlata", "none", method="direct", on="2024-03-01")
    assert pic_money(book) == [("2024-02-01", "5.00"), ("2024-03-01", "5.00")]
    days = ("2024-01-30", "2024-02-01", "2024-03-01")
    answers = [book.as_of(day).pic("A1") for day in days]
    assert [(a.interlata, a.intralata) for a in answers] == [
        (None, None),
        ("0288", "0333"),
        (None, "0333"),
    ]


@pytest.mark.clause("fibernet-wv", "14.2.1")
def test_an_added_line_has_thirty_free_days_of_its_own(book):
    lines = pics(book, PRICED + order("2024-06-01", "O1", kind="add-line", line=SECOND))
    lines.change("C1", "interlata", "288", method="direct", line=SECOND, on="2024-07-01")
    lines.change("C2", "interlata", "333", method="direct", line=FIRST, on="2024-06-02")
    assert pic_money(book) == [("2024-06-02", "5.00")]


def test_no_change_charge_is_invented(book):
    pics(book, OPEN).change("C1", "interlata", "288", method="direct", on="2024-06-01")
    assert pic_money(book) == []


@pytest.mark.clause("fibernet-wv", "14.3.2", "14.3.2.1", "14.3.2.2", "14.3.2.3")
@pytest.mark.parametrize("tariff", shipped_ids())
def test_a_carriers_order_needs_verification_under_every_tariff(book, tariff):
    lines = pics(book, f"2024-01-01 open A1 tariff={tariff} class=residential")
    for n, method in enumerate(("loa", "electronic", "tpv")):
        lines.change(f"C{n}", "interlata", "288", method=method, on="2024-02-01")
    with pytest.raises(Forbidden, match=r"no verification.*47 CFR 64\.1120"):
        lines.change("X", "interlata", "333", method="none", on="2024-03-01")
    assert findings(book, END) == []
    lines.change("X", "interlata", "333", method="none", on="2024-03-01", override="it was done")
    assert ("pic-unverified", "2024-03-01", None) in findings(book, END)


@pytest.mark.parametrize(
    ("signed", "lawful"), [("2024-03-02", True), ("2024-03-01", False), ("2024-05-02", False)]
)
def test_a_letter_is_good_for_the_sixty_days_after_it_is_signed(book, signed, lawful):
    row = f"2024-05-01 pic A1 ref=C2 scope=interlata carrier=333 method=loa authorized={signed}"
    load(book, OPEN + row)
    assert findings(book, END) == ([] if lawful else [("pic-unverified", "2024-05-01", None)])


@pytest.mark.parametrize(("lines", "expected"), [(2, []), (1, ["Unchecked"])])
def test_the_letter_of_a_multi_line_business_under_a_term_does_not_run_out(book, lines, expected):
    load(
        book,
        f"""2024-01-01 open A1 tariff=mettel-ok class=business term=24 lines={lines}
        2024-09-01 pic A1 ref=C2 scope=interlata carrier=333 method=loa authorized=2024-01-05""",
    )
    assert [type(r).__name__ for r in reports(book, END) if r.code == "pic-unverified"] == expected


def test_a_letter_counts_from_when_the_order_came_and_is_kept_two_years(book):
    lines = pics(book)
    lines.receive_order(
        "C2", "interlata", "333", method="loa", authorized="2024-03-02", on="2024-05-01"
    )
    assert book.as_of("2024-05-02").pic("A1").waiting == ("C2",)
    lines.carry_out("C2", on="2024-05-03")
    answer = book.as_of("2024-05-03").pic("A1")
    assert (answer.interlata, answer.waiting) == ("0333", ())
    assert "kept until 2026-03-02" in answer.reasons[0].text


@pytest.mark.clause("fibernet-wv", "14.3.1")
@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("loa", "2024-03-01"), ("tpv", "2024-03-05")),
        (("loa", "2024-03-05"), ("direct", "2024-03-01")),
        (("direct", "2024-03-05"), ("loa", "2024-03-01")),
        (("tpv", "2024-03-05"), ("electronic", "2024-03-01")),
        (("loa", "2024-03-05"), ("loa", "2024-03-01")),
    ],
)
def test_of_two_conflicting_orders_only_the_winner_is_carried_out(book, winner, loser):
    lines = pics(book)
    for ref, code, (method, day) in (("W", "111", winner), ("L", "222", loser)):
        lines.receive_order(ref, "interlata", code, method=method, authorized=day, on="2024-03-06")
    with pytest.raises(Forbidden) as while_both_wait:
        lines.carry_out("L", on="2024-03-07")
    lines.carry_out("W", on="2024-03-08")
    with pytest.raises(Forbidden) as afterwards:
        lines.carry_out("L", on="2024-03-09")
    assert unmet(while_both_wait.value) == unmet(afterwards.value) == ["14.3.1"]
    assert findings(book, END) == []
    lines.carry_out("L", on="2024-03-09", override="the switch took it")
    assert ("pic-outranked", "2024-03-09", None) in findings(book, END)


@pytest.mark.clause("fibernet-wv", "14.3.1")
def test_a_letter_that_was_carried_out_or_rejected_does_not_bar_a_later_choice(book):
    lines = pics(book)
    lines.change("C2", "interlata", "111", method="loa", authorized="2024-03-01", on="2024-03-05")
    lines.receive_order(
        "X", "interlata", "444", method="loa", authorized="2024-03-10", on="2024-03-11"
    )
    lines.reject("X", on="2024-03-12")
    lines.change("C3", "interlata", "222", method="tpv", authorized="2024-03-20", on="2024-03-21")
    assert carrier(book, END) == "0222"
    with pytest.raises(CannotHaveHappened, match="rejected on 2024-03-12"):
        lines.carry_out("X", on="2024-03-22")
    with pytest.raises(NotFound, match="no pic-order Y"):
        lines.carry_out("Y", on="2024-03-22")


@pytest.mark.clause("fibernet-wv", "14.4.1")
def test_a_denied_change_is_switched_back_free_and_credited(book):
    lines = pics(book)
    change = lines.change("C2", "interlata", "333", method="tpv", on="2024-03-01")
    denial = lines.deny("C2", on="2024-03-10")
    assert pic_money(book) == [("2024-03-01", "5.00"), ("2024-03-10", "-5.00")]
    assert [carrier(book, day) for day in ("2024-03-09", "2024-03-10")] == ["0333", "0288"]
    assert carrier(book, END, known_at=change.position) == "0333"
    book.void(denial, "the wrong account")
    book.close_day(END)
    assert (carrier(book, END), balance(book, END)) == ("0333", "5.00")


@pytest.mark.clause("fibernet-wv", "14.4.2")
def test_a_requested_switchback_is_charged_and_undoes_only_the_latest_change(book):
    lines = pics(book)
    lines.change("C2", "interlata", "333", method="tpv", on="2024-03-01")
    with pytest.raises(Forbidden, match="not the most recent"):
        lines.switch_back("C1", on="2024-03-10")
    lines.switch_back("C2", on="2024-03-10")
    assert carrier(book, END) == "0288"
    assert pic_money(book) == [("2024-03-01", "5.00"), ("2024-03-10", "5.00")]
    assert findings(book, END) == []
    lines.deny("C2", on="2024-04-01")
    book.close_day(END)
    assert balance(book, END) == "0.00"


def test_a_switchback_of_an_older_change_is_found_and_one_after_a_denial_is_refused(book):
    later = "2024-03-01 pic A1 ref=C2 scope=interlata carrier=333 method=tpv\n"
    load(book, f"{OPEN}{CHOSEN}{later}2024-03-02 pic-switchback A1 of=C1")
    assert findings(book, END) == [("pic-switchback-stale", "2024-03-02", None)]
    with pytest.raises(BadInput, match="was denied"):
        load(book, "2024-03-05 slam A1 of=C2\n2024-03-06 pic-switchback A1 of=C2")


@pytest.mark.clause("fibernet-wv", "14.2.3")
def test_a_carrier_that_withdraws_pays_for_the_change_away_and_takes_no_more_lines(book):
    lines, carriers = pics(book), book.toll_carriers
    carriers.withdraw("fibernet-wv", "288", on="2024-05-01")
    lines.change("C2", "interlata", "333", method="direct", on="2024-05-10")
    lines.change("C3", "interlata", "444", method="direct", on="2024-06-10")
    assert pic_money(book) == [("2024-06-10", "5.00")]
    owed = [(c.account, c.change, c.amount) for c in carriers.charges("288", END)]
    assert owed == [("A1", "C2", Decimal("5.00"))]
    load(book, "2024-07-01 pic A1 ref=C4 scope=interlata carrier=288 method=direct")
    assert findings(book, END) == [("pic-carrier-unavailable", "2024-07-01", None)]


def test_a_withdrawal_that_is_recorded_late_takes_the_charge_back(book):
    pics(book).change("C2", "interlata", "333", method="direct", on="2024-05-10")
    book.close_day(END)
    load(book, "2024-05-01 carrier-withdrawal tariff=fibernet-wv carrier=288")
    book.close_day(END)
    assert balance(book, END) == "0.00"


def test_what_a_withdrawn_carrier_owes_needs_a_price(book):
    lines = pics(
        book, f"{OPEN}{CHOSEN}2024-05-01 carrier-withdrawal tariff=fibernet-wv carrier=288"
    )
    lines.change("C2", "interlata", "333", method="direct", on="2024-05-10")
    with pytest.raises(MissingFigure, match="pic-change"):
        book.toll_carriers.charges("288", END)


@pytest.mark.clause("fibernet-wv", "14.1")
def test_a_new_carrier_waits_forty_five_days_after_its_letter_of_intent(book):
    lines = pics(book)
    book.toll_carriers.receive_intent("fibernet-wv", "555", on="2024-03-01")
    with pytest.raises(Forbidden, match="from 2024-04-15"):
        lines.change("C2", "interlata", "555", method="direct", on="2024-04-14")
    lines.change("C2", "interlata", "555", method="direct", on="2024-04-15")
    assert carrier(book, END) == "0555"


def test_a_line_keeps_its_carrier_and_its_freeze_under_a_new_number(book):
    lines = pics(
        book,
        f"""{OPEN}
        2024-01-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct line={FIRST}
        2024-01-03 freeze A1 scope=interlata line={FIRST}
        {order("2024-04-01", "O1", kind="change-number", new_line=NEW)}""",
    )
    answer = book.as_of(END).pic("A1")
    assert (answer.line, answer.interlata, answer.frozen) == (NEW, "0288", ("interlata",))
    assert carrier(book, "2024-03-31", FIRST) == "0288"
    with pytest.raises(NotFound, match=f"no line {FIRST}"):
        lines.change("C2", "intralata", "333", method="direct", line=FIRST, on=END)


def test_a_number_that_is_removed_and_added_again_starts_with_no_carrier(book):
    load(
        book,
        OPEN
        + order("2024-02-01", "O1", kind="add-line", line=SECOND)
        + f"2024-02-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct line={SECOND}\n"
        + order("2024-03-01", "O2", kind="remove-line", line=SECOND)
        + order("2024-04-01", "O3", kind="add-line", line=SECOND),
    )
    assert [carrier(book, day, SECOND) for day in ("2024-02-29", END)] == ["0288", None]
