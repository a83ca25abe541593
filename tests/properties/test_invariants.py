"""What must hold of every history."""

from datetime import timedelta
from decimal import Decimal

from freezegun import freeze_time
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.properties.histories import (
    END,
    START,
    book_of,
    day,
    eventful_days,
    figures,
    histories,
    offsets,
)
from tests.support import load

quick = settings(max_examples=40)


@settings(max_examples=15)
@given(histories())
def test_closing_daily_equals_closing_once(rows):
    with book_of(rows) as once, book_of(rows) as daily:
        once.close_day(END)
        for offset in range((END - START).days + 1):
            daily.close_day(day(offset))
        days = eventful_days(once)
        assert figures(daily, days) == figures(once, days)
        assert len(daily.as_of(END).history("A1").events) == len(
            once.as_of(END).history("A1").events
        )


@quick
@given(histories())
def test_facts_that_arrive_day_by_day_give_the_same_as_all_at_once(rows):
    arrivals = sorted({row[:10] for row in rows})
    with book_of(rows) as once, book_of([r for r in rows if r.startswith(arrivals[0])]) as live:
        for arrival in arrivals[1:]:
            live.close_day(live.as_of(arrival).on - timedelta(1))
            load(live, "\n".join(row for row in rows if row.startswith(arrival)))
        live.close_day(END)
        once.close_day(END)
        days = eventful_days(once)
        assert figures(live, days) == figures(once, days)


@quick
@given(histories())
def test_a_second_close_adds_nothing(rows):
    with book_of(rows) as book:
        book.close_day(END)
        book.rebuild()  # so that the account is looked at again
        again = book.close_day(END)
        assert (again.accounts, again.recorded) == (1, 0)


@quick
@given(histories(), st.randoms())
def test_the_order_of_rows_does_not_matter(rows, random):
    with book_of(rows) as book, book_of(random.sample(rows, len(rows))) as shuffled:
        book.close_day(END)
        shuffled.close_day(END)
        assert shuffled.as_of(END).history("A1").events == book.as_of(END).history("A1").events


@quick
@given(histories(), st.data())
def test_a_fact_recorded_late_gives_the_same_balances_unless_money_was_paid_out(rows, data):
    kinds = data.draw(
        st.sampled_from([("payment", "dishonor"), ("dishonor",), ("dispute", "resolution")])
    )
    late = [row for row in rows if row.split()[1] in kinds]
    with book_of(rows) as on_time, book_of([row for row in rows if row not in late]) as delayed:
        on_time.close_day(END)
        paid_out = "deposit.refunded" in delayed.close_day(END).by_topic
        if late:
            load(delayed, "\n".join(late))
        delayed.close_day(END)
        days = sorted({*eventful_days(on_time), *eventful_days(delayed)})
        assert paid_out or figures(delayed, days) == figures(on_time, days)


@quick
@given(histories(), offsets)
def test_no_later_event_changes_an_answer_with_an_earlier_known_at(rows, offset):
    def answers(known_at):
        then = book.as_of(END, known_at)
        verdicts = then.can_refund("A1"), then.can_disconnect("A1"), then.balances()
        return figures(book, [day(offset), END], known_at), verdicts

    with freeze_time(END) as clock, book_of(rows) as book:
        book.close_day()
        before = answers(None)
        clock.tick(timedelta(1))
        tariff = book.account("A1").state.opened.tariff
        book.tariffs.set_rate(tariff, "deposit-long", 9, on=START)
        book.account("A1").receive_payment("late", "75.00", on=day(offset))
        book.close_day()
        assert answers(END) == before != answers(None)


@quick
@given(histories())
def test_every_cent_of_a_deposit_is_held_applied_or_refunded(rows):
    with book_of(rows) as book:
        book.close_day(END)
        for each in eventful_days(book):
            deposit, events = book.as_of(each).deposit("A1"), book.as_of(each).history("A1").events
            posted = sum(
                Decimal(r.split("=")[1]) for r in rows if " deposit A1" in r and r[:10] <= str(each)
            )
            yearly = sum(
                e.amount for e in events if getattr(e, "kind", "") in ("yearly", "adjustment")
            )
            gone = deposit.applied + deposit.refunded + yearly
            assert posted + deposit.interest_paid == deposit.principal + gone
            assert deposit.principal >= 0


@quick
@given(histories())
def test_the_open_items_the_events_and_the_postings_agree_on_the_balance(rows):
    with book_of(rows) as book:
        book.close_day(END)
        for each in eventful_days(book):
            then = book.as_of(each)
            owed, effects = (
                then.owed("A1"),
                sum(event.effect for event in then.history("A1").events),
            )
            assert owed.balance == effects == then.balances().total == sum(owed.aging.values())


@quick
@given(histories(), offsets)
def test_disconnection_is_judged_alike_whether_or_not_the_days_were_closed(rows, offset):
    def verdict():
        answer = book.as_of(day(offset)).can_disconnect("A1")
        return answer.eligible, answer.earliest

    with book_of(rows) as book:
        before = verdict()
        settled = "deposit.applied" in book.close_day(END).by_topic
        assert settled or verdict() == before


@quick
@given(histories(), offsets, st.sampled_from(["can_refund", "can_disconnect"]))
def test_earliest_is_the_first_yes_if_nothing_more_happens(rows, offset, question):
    with book_of([row for row in rows if row[:10] <= str(day(offset))]) as book:
        first = getattr(book.as_of(day(offset)), question)("A1").earliest
        later = (day(offset + days) for days in (0, 1, 10, 13, 31, 200, 366, 430, 800))
        eve = [first - timedelta(1)] if first and first > day(offset) else []
        for each in (*eve, *(each for each in later if first is None or each < first)):
            assert not getattr(book.as_of(each), question)("A1")
        assert first is None or getattr(book.as_of(first), question)("A1")
