"""The names that `tollbook` exports."""

from tollbook.adapters.files.tariff_file import load_tariff
from tollbook.api.account import AccountHandle
from tollbook.api.as_of import AsOf
from tollbook.api.book import Book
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

__all__ = [
    "AccountHandle",
    "AsOf",
    "BadInput",
    "BadTariff",
    "Book",
    "CannotHaveHappened",
    "Conflict",
    "Event",
    "Fault",
    "Forbidden",
    "InvalidValue",
    "MissingFigure",
    "NotFound",
    "Reason",
    "StoreError",
    "TollbookError",
    "load_tariff",
]
