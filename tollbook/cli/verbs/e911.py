from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table


def command(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Each county's E911 remittance: the fees collected in a month, less what is retained.

    Example: `tollbook e911 --on 2024-03-31`
    """
    with o.asking(book, on, known_at) as then:
        counties = then.e911_remittances()
    if as_json:
        show_json({"month": f"{then.on:%Y-%m}", "on": then.on, "counties": counties})
        return
    say(f"E911 fees collected from {then.on.replace(day=1)} to {then.on}")
    show_table(
        (
            "Tariff",
            "County",
            "Billed",
            "Collected",
            "Retained",
            "Remittance",
            "Due",
            "Disbursed",
            "Refusing",
        ),
        (
            (
                c.tariff,
                c.county,
                c.billed,
                c.collected,
                c.retained,
                c.remittance,
                c.due,
                c.disbursed,
                ", ".join(c.refusing),
            )
            for c in counties
        ),
    )
