"""The names that `tollbook` exports."""

from tollbook.adapters.files.table import ReadOptions
from tollbook.adapters.files.tariff_file import load_tariff
from tollbook.api.account import AccountHandle
from tollbook.api.as_of import AsOf, Balances
from tollbook.api.book import Book
from tollbook.api.rating import CallFile
from tollbook.application.bank_import import BankImported
from tollbook.application.close_day import Closed
from tollbook.application.commands import Options
from tollbook.application.evidence import Extent, Verification
from tollbook.application.importing import Imported
from tollbook.application.importing_calls import CallsImported
from tollbook.domain.errors import (
    BadInput,
    BadTariff,
    CannotHaveHappened,
    Conflict,
    Fault,
    Forbidden,
    InvalidValue,
    MissingFigure,
    NotFound,
    StoreError,
    TollbookError,
)
from tollbook.domain.event import Event
from tollbook.domain.reasons import Reason
from tollbook.projections.audit.finding import Finding, Unchecked
from tollbook.projections.audit.summary import Audit
from tollbook.projections.balance import Owed
from tollbook.projections.billing.statements import Bills
from tollbook.projections.interest import DepositStatement
from tollbook.projections.presubscription.status import Pic
from tollbook.projections.verdict import Eligibility
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.tariff import Tariff

__all__ = [
    "AccountHandle",
    "AsOf",
    "Audit",
    "BadInput",
    "BadTariff",
    "Balances",
    "BankImported",
    "Bills",
    "Book",
    "CallFile",
    "CallsImported",
    "CannotHaveHappened",
    "Closed",
    "Conflict",
    "DepositStatement",
    "Eligibility",
    "Event",
    "Extent",
    "Fault",
    "Finding",
    "Forbidden",
    "Held",
    "Imported",
    "InvalidValue",
    "MissingFigure",
    "NotFound",
    "Options",
    "Owed",
    "Pic",
    "Rated",
    "ReadOptions",
    "Reason",
    "StoreError",
    "Tariff",
    "TollbookError",
    "Unchecked",
    "Verification",
    "load_tariff",
]
