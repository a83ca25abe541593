from tollbook.adapters.plain import own_fields
from tollbook.cli import options as o
from tollbook.cli.output import cell, show_json, show_table
from tollbook.domain.core.event import Event


def command(
    account: o.AccountArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """An account's events in business order, with when and by whom each was recorded.

    Example: `tollbook history A1 --on 2024-03-31`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.history(account)
    if as_json:
        show_json(answer)
        return
    show_table(
        ("No.", "Date", "Event", "Effect", "Recorded", "By", "Source", "Details"),
        (
            (
                event.position,
                event.on,
                f"{event.topic} (voided)" if event.position in answer.voided else event.topic,
                event.effect or None,
                f"{event.recorded_at:%Y-%m-%d %H:%M}",
                event.by,
                event.source,
                _details(event),
            )
            for event in answer.events
        ),
    )


def _details(event: Event) -> str:
    fields = own_fields(event)
    if "text" in fields:
        return f"{fields['text']} ({fields.get('clause', 'no clause')})"
    return " ".join(
        f"{name}={cell(value)}" for name, value in fields.items() if not isinstance(value, tuple)
    )
