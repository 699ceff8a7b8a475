"""Whether a database's schema is the one that this code was written for."""

from functools import cache
from pathlib import Path

from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from services.store.protocol import StoreUnavailableError

MIGRATIONS = Path(__file__).parent / "migrations"
VERSION_TABLE = "wedgeplan_schema"


class SchemaError(StoreUnavailableError):
    """The schema is behind or ahead of this code. The message says what to do."""


def check_schema(connection: Connection, *, may_be_behind: bool = False) -> None:
    """Raise SchemaError unless the database has exactly the migrations of this package."""
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    found, known = context.get_current_revision(), _revisions()
    if found is not None and found not in known:
        raise SchemaError(
            f"the database has schema {found}, which is newer than this Wedgeplan's {known[0]}: "
            "upgrade Wedgeplan"
        )
    if found != known[0] and not may_be_behind:
        has = f"schema {found}" if found else "no tables yet"
        raise SchemaError(
            f"the database has {has}, and this Wedgeplan needs schema {known[0]}: "
            "run `wedgeplan migrate`"
        )


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()]
