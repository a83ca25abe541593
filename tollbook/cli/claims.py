"""What the verbs for disputes and slamming cases show alike."""

from collections.abc import Iterable, Mapping

from tollbook.cli.output import say, show_figures, show_reasons
from tollbook.domain.core.reasons import Reason
from tollbook.tariffs.schema.terms import Contact


def show_case(title: str, figures: Mapping[str, object], reasons: Iterable[Reason]) -> None:
    """One case, with those of its figures that it has."""
    show_figures(title, {label: value for label, value in figures.items() if value is not None})
    show_reasons(reasons)
    say()


def show_commission(commission: Contact | None) -> None:
    """Where to complain, if the tariff says."""
    if commission:
        details = (commission.name, commission.address, *commission.phones, commission.hours)
        say("The customer may complain to:", *(f"  {line}" for line in details if line))
