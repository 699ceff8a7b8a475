"""Rush orders and locks through Postgres and Celery. benchmarks.services.changes times the same."""

import signal
from dataclasses import replace

import pytest

from benchmarks.services import rush
from tests.live import town
from wedgeplan import Client


def test_rush_orders_are_served_and_locks_hold_across_a_restart_of_the_decoupler(stack):
    key = stack.services["api"]["environment"]["WEDGEPLAN_API_KEYS"]
    client, day = Client(f"http://127.0.0.1:{stack.api.port}", key), town(120, 10)
    job = client.submit(day, time_limit=600)
    rush.wait_for(client, job, lambda job: job.version > 1 and job.in_flight)

    first = rush.send(client, job, day)
    plan = first.served()
    first.check(plan)
    assert first.job.change.locked == sum(map(len, first.heads.values())) > 0
    with pytest.raises(rush.RushError, match="no longer begins"):
        replace(first, heads={v: head[::-1] for v, head in first.heads.items()}).check(plan)

    (decoupler,) = stack.running["decoupler"]
    decoupler.terminate(signal.SIGKILL)
    second = rush.send(client, job, first.day, seed=1)
    client.change(job, time_limit=0.5)
    decoupler.start()
    second.check(second.served())

    assert client.wait(job, 240).status == "completed"
    plan = client.plan(job)
    replace(second, heads=first.heads, new=first.new | second.new).check(plan)
