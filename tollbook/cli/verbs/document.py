from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tollbook.adapters.plain import plain
from tollbook.cli import options as o
from tollbook.cli.output import say, show_json

if TYPE_CHECKING:
    from tollbook.api.questions.documents import Documents
    from tollbook.projections.documents.parties import Paper

app = typer.Typer(
    no_args_is_help=True,
    help="Make a bill, notice, letter of reasons, receipt or statement as HTML or PDF.\n\n"
    "Example: `tollbook document bill A1 --pdf`",
)

Number = Annotated[
    str | None, typer.Argument(metavar="[NUMBER]", help="Without it, the latest by the day.")
]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="PATH", help="A .html or .pdf file, or a folder. Default: here."),
]
Pdf = Annotated[bool, typer.Option("--pdf", help="Make a PDF, not HTML.")]
Templates = Annotated[
    Path | None, typer.Option("--templates", metavar="FOLDER", help="The carrier's own templates.")
]
Content = Annotated[
    bool, typer.Option("--json", help="Show the content. No file is made without --out or --pdf.")
]
Phone = Annotated[str, typer.Option("--phone", help="The carrier's toll-free number.")]
Address = Annotated[str, typer.Option("--payment-address", help="Where payments are mailed.")]
Places = Annotated[str, typer.Option("--payment-places", help="Where else one can pay.")]


def _deliver(
    documents: "Documents",
    paper: "Paper",
    out: Path | None,
    pdf: bool,
    templates: Path | None,
    as_json: bool,
) -> None:
    path = None
    if out or pdf or not as_json:
        path = str(documents.save(paper, out or ".", pdf=pdf, templates=templates))
    if as_json:
        show_json(plain(paper) | {"file": path})
    else:
        say(f"Wrote {paper.kind} {paper.number} of {paper.date} to {path}")


@app.command()
def bill(
    account: o.AccountArgument,
    number: Number = None,
    out: Out = None,
    pdf: Pdf = False,
    templates: Templates = None,
    phone: Phone = "",
    payment_address: Address = "",
    payment_places: Places = "",
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: Content = False,
) -> None:
    """A bill that the book issued, as it stood when it was issued.

    Example: `tollbook document bill A1 B20240401 --out bill.pdf`
    """
    with o.asking(book, on, known_at) as then:
        paper = then.documents.bill(
            account,
            number,
            phone=phone,
            payment_address=payment_address,
            payment_places=payment_places,
        )
        _deliver(then.documents, paper, out, pdf, templates, as_json)


@app.command()
def notice(
    account: o.AccountArgument,
    number: Number = None,
    suspension: Annotated[
        bool, typer.Option("--suspension", help="A notice of suspension, not of disconnection.")
    ] = False,
    out: Out = None,
    pdf: Pdf = False,
    templates: Templates = None,
    phone: Phone = "",
    payment_address: Address = "",
    payment_places: Places = "",
    reconnection: Annotated[
        str, typer.Option("--reconnection", help="The charges and procedure for reconnection.")
    ] = "",
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: Content = False,
) -> None:
    """A recorded notice, with the first day on which service may be cut off.

    Example: `tollbook document notice A1 --suspension --pdf`
    """
    with o.asking(book, on, known_at) as then:
        paper = then.documents.notice(
            account,
            number,
            action="suspension" if suspension else "disconnection",
            phone=phone,
            payment_address=payment_address,
            payment_places=payment_places,
            reconnection=reconnection,
        )
        _deliver(then.documents, paper, out, pdf, templates, as_json)


@app.command()
def reasons(
    account: o.AccountArgument,
    number: Number = None,
    out: Out = None,
    pdf: Pdf = False,
    templates: Templates = None,
    phone: Phone = "",
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: Content = False,
) -> None:
    """The letter that says why the carrier denied an application or ended service.

    Example: `tollbook document reasons A1 --pdf`
    """
    with o.asking(book, on, known_at) as then:
        paper = then.documents.reasons(account, number, phone=phone)
        _deliver(then.documents, paper, out, pdf, templates, as_json)


@app.command()
def receipt(
    account: o.AccountArgument,
    number: Number = None,
    out: Out = None,
    pdf: Pdf = False,
    templates: Templates = None,
    phone: Phone = "",
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: Content = False,
) -> None:
    """The receipt for a deposit.

    Example: `tollbook document receipt A1 --on 2024-01-05`
    """
    with o.asking(book, on, known_at) as then:
        paper = then.documents.receipt(account, number, phone=phone)
        _deliver(then.documents, paper, out, pdf, templates, as_json)


@app.command()
def statement(
    account: o.AccountArgument,
    since: Annotated[
        date | None, o.day_option("--since", "The first day. Default: the account's first.")
    ] = None,
    out: Out = None,
    pdf: Pdf = False,
    templates: Templates = None,
    phone: Phone = "",
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: Content = False,
) -> None:
    """The statement of account for a period that ends on the day.

    Example: `tollbook document statement A1 --since 2024-01-01 --on 2024-06-30`
    """
    with o.asking(book, on, known_at) as then:
        paper = then.documents.statement(account, since, phone=phone)
        _deliver(then.documents, paper, out, pdf, templates, as_json)
