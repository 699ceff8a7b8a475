"""The three writes of every commit: its routes, its job's row and its entry in the history."""

import struct

from sqlalchemy import Connection, bindparam, insert, text, update

from services.store import history
from services.store.records import Improvement
from services.store.tables import AnyText, jobs
from services.store.tables import history as history_table
from shared.objective import Score
from shared.plan import Routes

_OF_JOB = ("version", *vars(Score()))
_OF_HISTORY = history_table.c.keys()
# As text, since SQLAlchemy would compile its own ON CONFLICT clause anew each time.
_SAVE_ROUTES = (
    "INSERT INTO routes (job_id, vehicle, stops) {rows} "
    "ON CONFLICT (job_id, vehicle) DO UPDATE SET stops = excluded.stops"
)
_SAVE_ROUTE = text(_SAVE_ROUTES.format(rows="VALUES (:job_id, :vehicle, :stops)"))
_SAVE_JOB = update(jobs).where(jobs.c.id == bindparam("job_id"))
_SAVE_ENTRY = insert(history_table)

_FROM_ARRAYS = "SELECT :job_id, * FROM unnest(CAST(:rows AS bigint[]), CAST(:stops AS bytea[]))"
_SAVE_ALL = text(
    f"WITH saved_routes AS ({_SAVE_ROUTES.format(rows=_FROM_ARRAYS)}), saved_job AS "
    f"(UPDATE jobs SET {', '.join(f'{name} = :{name}' for name in _OF_JOB)} WHERE id = :job_id) "
    f"INSERT INTO history ({', '.join(_OF_HISTORY)}) "
    f"VALUES ({', '.join(f':{name}' for name in _OF_HISTORY)})"
).bindparams(bindparam("source", type_=AnyText))


def save(connection: Connection, job_id: str, changed: Routes, entry: Improvement) -> None:
    """The transaction must hold the job's lock."""
    row = history.row_of(job_id, entry)
    packed = {int(v): struct.pack(f"<{len(route)}i", *route) for v, route in changed.items()}
    if connection.dialect.name == "postgresql":
        # A job's commits come one after another, so each statement lowers its top speed.
        connection.execute(_SAVE_ALL, {**row, "rows": [*packed], "stops": [*packed.values()]})
    else:
        if rows := [{"job_id": job_id, "vehicle": v, "stops": s} for v, s in packed.items()]:
            connection.execute(_SAVE_ROUTE, rows)
        connection.execute(_SAVE_JOB, {name: row[name] for name in ("job_id", *_OF_JOB)})
        connection.execute(_SAVE_ENTRY, row)
    history.thin_if_due(connection, job_id, entry.version)
