"""The steps from each format of a book to the next. None may rewrite an event."""

from sqlalchemy import Connection, Index, Table, inspect, text
from sqlalchemy.schema import CreateColumn, DropIndex

from tollbook.adapters.store.naming import qualified, schema_of

_GRANTS = text(
    "SELECT DISTINCT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' "
    "ELSE CAST(CAST(grantee AS regrole) AS text) END FROM pg_class, aclexplode(relacl) "
    "WHERE pg_class.oid = to_regclass(:model)"
)


def add_beside(connection: Connection, table: Table, model: Table, *rights: str) -> None:
    """Whoever has one of these rights on the model has it on the new table."""
    table.create(connection, checkfirst=True)
    if connection.dialect.name == "postgresql":
        name, granted = qualified(connection, table), {"model": qualified(connection, model)}
        for right, role in connection.execute(_GRANTS, granted).all():
            if right in rights:
                _run(connection, f"GRANT {right} ON {name} TO {role}")


def add_columns(connection: Connection, table: Table) -> None:
    """Those that it lacks. It keeps its grants, as a new table would not."""
    table.create(connection, checkfirst=True)
    found = inspect(connection).get_columns(table.name, schema_of(connection, table))
    for column in table.columns:
        if all(column.name != each["name"] for each in found):
            spelled = CreateColumn(column).compile(dialect=connection.dialect)
            _run(connection, f"ALTER TABLE {qualified(connection, table)} ADD COLUMN {spelled}")


def make_again(connection: Connection, index: Index) -> None:
    """In the place of an older one of its name."""
    connection.execute(DropIndex(index, if_exists=True))
    index.create(connection)


def _run(connection: Connection, statement: str) -> None:
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
