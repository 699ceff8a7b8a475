"""Jobs, their problems, plans and histories, and what the services share."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text),
        *_required(sa.Text, "status", "reason", "options", "objective", "rounding"),
        *_required(sa.Text, "travel", "warnings", "in_flight"),
        *_required(sa.BigInteger, "stops", "revision", "version", "changes"),
        *_required(sa.BigInteger, "changes_seen", "iterations_from", "workers"),
        *_required(sa.Double, "move_cost", "clock_from"),
        *_required(sa.BigInteger, "missed_priority", "unassigned", "vehicles"),
        *_required(sa.Double, "cost", "elapsed", "improved_at"),
        *_required(sa.BigInteger, "iterations", "merged", "drafted", "rejected", "lost"),
        sa.Column("owner", sa.Text),
        *_required(sa.Double, "owned_until", "created_at"),
        sa.Column("started_at", sa.Double),
        sa.Column("ended_at", sa.Double),
        sa.Column("idempotency_key", sa.Text, unique=True),
        sa.Column("fingerprint", sa.Text),
        sa.Column("webhook", sa.Text),
        sa.Index("jobs_by_status", "status", "number"),
    )
    _part_of_job("problems", _key("revision"), _key("part"), *_required(sa.LargeBinary, "data"))
    if op.get_bind().dialect.name == "postgresql":
        # Each change rewrites the problem, and compressing its matrices takes most of the time.
        op.execute("ALTER TABLE problems ALTER COLUMN data SET STORAGE EXTERNAL")
    _part_of_job("routes", _key("vehicle"), *_required(sa.LargeBinary, "stops"))
    _part_of_job("unassigned", _key("stop"))
    _part_of_job(
        "history",
        _key("version"),
        *_required(sa.BigInteger, "revision", "missed_priority", "unassigned", "vehicles"),
        *_required(sa.Double, "cost", "elapsed"),
        *_required(sa.Text, "source"),
        *_change(),
    )
    _part_of_job(
        "thinned", _key("source", sa.Text), *_required(sa.BigInteger, "improvements"), *_change()
    )
    _part_of_job(
        "changes",
        _key("number"),
        *_required(sa.BigInteger, "revision", "version"),
        *_required(sa.Double, "created_at"),
        *_required(sa.Text, "request", "effect", "focus", "job"),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.Text),
    )
    op.create_index("changes_by_key", "changes", ["job_id", "idempotency_key"], unique=True)
    op.create_table(
        "decouplers",
        sa.Column("owner", sa.Text, primary_key=True),
        *_required(sa.Double, "seen_at"),
        *_required(sa.BigInteger, "workers", "depth"),
    )
    op.create_table(
        "counters", sa.Column("name", sa.Text, primary_key=True), *_required(sa.BigInteger, "value")
    )
    op.create_table(
        "outbox",
        sa.Column("id", sa.Text, primary_key=True),
        *_required(sa.Text, "url", "job"),
        *_required(sa.BigInteger, "attempts"),
        *_required(sa.Double, "due_at"),
        sa.Index("outbox_by_due_at", "due_at"),
    )


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _key(name: str, kind: Any = sa.BigInteger) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True)


def _change() -> list[sa.Column[Any]]:
    counts = "change_missed_priority", "change_unassigned", "change_vehicles"
    return [*_required(sa.BigInteger, *counts), *_required(sa.Double, "change_cost")]


def _part_of_job(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column(
            "job_id", sa.Text, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True
        ),
        *columns,
    )
