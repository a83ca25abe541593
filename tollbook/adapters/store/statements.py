"""The log's queries. Each is built once, on first use: building costs more than running."""

from functools import cache, cached_property
from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Executable,
    Select,
    Text,
    any_,
    bindparam,
    case,
    func,
    literal_column,
    null,
    select,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from tollbook.adapters.store.schema import Schema
from tollbook.application.binding import BOUND
from tollbook.application.log import ACCOUNT_SHELVES, SHARED_SHELVES
from tollbook.domain.core.event import Event

_UPTO = bindparam("upto", type_=BigInteger)
_AFTER = bindparam("position", type_=BigInteger)


class _Listed(FunctionElement[Any]):
    """The texts of a JSON list, as a table."""

    inherit_cache = True


@compiles(_Listed)
def _spelled(listed: _Listed, compiler: Any, **options: Any) -> str:
    texts = compiler.process(listed.clauses, **options)
    if compiler.dialect.name == "sqlite":
        return f"json_each({texts})"
    return f"json_array_elements_text(CAST(CAST({texts} AS text) AS json))"


class Statements:
    def __init__(self, schema: Schema, dialect: str) -> None:
        self._has_arrays = dialect == "postgresql"
        self._schema = schema
        self.is_migrated = schema.is_migrated
        self._event = schema.events.c
        self._lookup = schema.lookups.c
        self.histories = cache(self._histories)

    def _among_many(self, column: ColumnElement[str]) -> ColumnElement[bool]:
        """With an array the text is the same for any number, so it is parsed only once."""
        if self._has_arrays:
            return column == any_(bindparam("many", type_=ARRAY(Text)))
        return column.in_(bindparam("many", expanding=True))

    @cached_property
    def head(self) -> Executable:
        c = self._event
        last = select(func.max(c.position)).scalar_subquery()
        return select(c.position, c.hash, c.recorded_at, c.recorded_on).where(c.position == last)

    @cached_property
    def next_row(self) -> Executable:
        c = self._event
        found = select(c.position, c.hash, c.recorded_at, c.recorded_on)
        return found.where(c.position >= _AFTER).order_by(c.position).limit(1)

    @cached_property
    def personal(self) -> ColumnElement[Any]:
        """No join: the table is probed only for the few events that have a row in it."""
        if not self.is_migrated:
            return null().label("personal")
        c, beside = self._event, self._schema.personal.c
        found = select(beside.fields).where(beside.position == c.position).scalar_subquery()
        start = func.substr(c.state, literal_column("1"), literal_column(str(len(BOUND))))
        return case((start == literal_column(f"'{BOUND}'"), found)).label("personal")

    def _histories(
        self, of_one: bool, is_partial: bool, omitted: frozenset[type[Event]] | None
    ) -> Executable:
        c = self._event
        named = c.subject == bindparam("subject") if of_one else self._among_many(c.subject)
        wanted: list[Any] = [c.shelf == bindparam("shelf"), named, c.position <= _UPTO]
        if omitted is not None:
            topics = sorted(kind.topic for kind in omitted)
            routine: Any = [literal_column(f"'{topic}'") for topic in topics]
            is_recent = (c.position > _AFTER) | (c.day >= bindparam("since"))
            # Apart, so that PostgreSQL too can choose them from the index alone.
            chosen = select(c.position).where(*wanted, is_recent | c.topic.not_in(routine))
            wanted = [c.position.in_(chosen.correlate(None))]
        elif is_partial:
            wanted.append(c.position > _AFTER)
        found: Any = select(c.subject, c.position, c.topic, c.version, c.state, self.personal)
        found = found.where(*wanted)
        return found.order_by(c.subject, c.position)  # type: ignore[no-any-return]

    @cached_property
    def last_hash(self) -> Executable:
        c = self._event
        last = select(func.max(c.position)).where(
            c.shelf == bindparam("shelf"), c.subject == bindparam("subject"), c.position <= _UPTO
        )
        return select(c.hash).where(c.position == last.scalar_subquery())

    @cached_property
    def versions(self) -> Executable:
        """One probe of the index for each stream, however long it is."""
        c, stream = (
            self._event,
            _Listed(bindparam("listed", type_=Text)).table_valued("value").c.value,
        )
        return select(
            stream, select(func.max(c.stream_version)).where(c.stream == stream).scalar_subquery()
        )

    @cached_property
    def shared_since(self) -> Executable:
        c = self._event
        return select(c.position).where(c.position > _AFTER, c.shelf.in_(SHARED_SHELVES)).limit(1)

    @cached_property
    def changed_since(self) -> Executable:
        c = self._event
        later = select(c.subject).where(c.position > _AFTER, c.shelf.in_(ACCOUNT_SHELVES))
        return later.where(self._among_many(c.subject)).distinct()

    @cached_property
    def look_up(self) -> Executable:
        c = self._lookup
        found = select(c.value, c.subject, c.position).where(c.kind == bindparam("kind"))
        return found.where(self._among_many(c.value), c.position <= _UPTO)

    @cached_property
    def values(self) -> Select[Any]:
        c = self._lookup
        found = select(c.value).where(
            c.kind == bindparam("kind"), c.value > bindparam("after"), c.position <= _UPTO
        )
        return found.distinct().order_by(c.value).limit(bindparam("limit"))

    @cached_property
    def accounts_due(self) -> Executable:
        agenda = self._schema.agenda.c
        idle = select(1).where(
            agenda.account == self._lookup.value,
            agenda.next_day > bindparam("through"),
            agenda.rules == bindparam("rules"),
        )
        return self.values.where(~idle.exists())

    @cached_property
    def balances(self) -> Executable:
        c = self._schema.postings.c
        balance = func.sum(c.receivable_cents)
        return (
            select(c.account, balance)
            .where(c.day <= bindparam("day"), c.position <= _UPTO)
            .group_by(c.account)
            .having((func.sum(c.opened) > 0) | (balance != 0))
            .order_by(c.account)
        )

    @cached_property
    def off_agenda(self) -> Executable:
        agenda = self._schema.agenda
        return agenda.delete().where(self._among_many(agenda.c.account))

    @cached_property
    def tariff_off_agenda(self) -> Executable:
        agenda = self._schema.agenda
        is_under = (agenda.c.tariff == bindparam("id")) | (agenda.c.tariff == "")
        return agenda.delete().where(is_under, agenda.c.last_day >= bindparam("since"))

    @cached_property
    def checkpoints(self) -> Executable:
        c = self._schema.checkpoints.c
        return select(c.account, c.state).where(
            self._among_many(c.account), c.rules == bindparam("rules")
        )

    @cached_property
    def drop_checkpoints(self) -> Executable:
        checkpoints = self._schema.checkpoints
        return checkpoints.delete().where(self._among_many(checkpoints.c.account))
