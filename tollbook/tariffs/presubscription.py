"""The `[presubscription]` table."""

from attrs import frozen

from tollbook.domain.values import Money
from tollbook.tariffs.rule import Rule


@frozen(kw_only=True)
class ChangeCharge(Rule):
    free_days: int
    """Every choice this soon after service starts is free."""
    amount: Money | None = None
    """Where none is filed, the carrier supplies the `pic-change` rate."""


@frozen(kw_only=True)
class PresubscriptionRules:
    change_charge: ChangeCharge | None = None
    switchback: Rule | None = None
