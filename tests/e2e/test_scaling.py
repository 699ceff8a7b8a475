"""Services come and go while jobs run."""

import json
import time

from tests.e2e.jobs import solomon_file, watched_job
from tests.e2e.stack import COMPILE_SECONDS
from tests.servers import wait_until


def owner_of(stack, job_id):
    (owner,) = [
        decoupler
        for decoupler in stack.running["decoupler"]
        if any(entry.get("job_id") == job_id for entry in decoupler.records())
    ]
    return owner


def test_the_system_reports_itself_and_only_optimizers_load_numba(stack):
    stack.api.wait_until_completed(stack.api.submit(solomon_file(50), time_limit=0.5))

    assert stack.is_healthy("postgres")
    assert stack.is_healthy("redis")
    assert not stack.is_healthy("optimizer"), "a folder without a heartbeat"
    wait_until(lambda: json.loads(stack.api.request("GET", "/ready"))["workers"] == 2)
    loaded = {name: some[0].has_loaded("llvmlite") for name, some in stack.running.items()}
    assert loaded == {"api": False, "decoupler": False, "optimizer": True}


def test_optimizers_take_up_a_method_that_they_did_not_start_with(stack):
    job_id = stack.api.submit(solomon_file(60), algorithm="two-stage", time_limit=2)
    job = stack.api.wait_until_completed(job_id, COMPILE_SECONDS)

    assert job["objective"]["unassigned"] == 0
    assert any(entry.source.startswith("two-stage") for entry in stack.store.history(job_id))


def test_a_second_decoupler_takes_over_from_a_dead_one(stack, large_file):
    stack.scale(decoupler=2)
    with watched_job(stack.api, large_file, time_limit=6) as job_id:
        owner_of(stack, job_id).kill()
        time.sleep(1)
        stack.api.wait_for_version(job_id, stack.store.job(job_id).version, 20)


def test_time_without_workers_is_not_counted_and_new_workers_get_work(stack, large_file):
    job_id = stack.api.submit(large_file, time_limit=600)
    stack.api.wait_for_version(job_id, 1)
    stack.scale(optimizer=0)
    wait_until(lambda: stack.store.capacity().workers == 0)
    short = stack.api.submit(solomon_file(50), time_limit=1)
    time.sleep(1)
    paused = stack.store.job(job_id)
    time.sleep(1.5)

    assert stack.store.job(job_id).progress.elapsed == paused.progress.elapsed
    assert stack.store.job(short).open
    stack.add("optimizer")
    assert stack.api.wait_until_completed(short)["objective"]["unassigned"] == 0
    stack.api.wait_for_version(job_id, paused.version)
    assert stack.add("optimizer").wait_for_log("took its first wedge")["job_id"] == job_id


def test_sigterm_stops_each_service_without_losing_a_wedge_or_the_job(stack, large_file):
    job_id = stack.api.submit(large_file, time_limit=600)
    stack.api.wait_for_version(job_id, 1)

    assert stack.running["optimizer"][0].terminate() == 0
    assert stack.workers() == 1
    # Longer than a lease, so that a wedge that went down with it would be counted.
    until = stack.store.job(job_id).progress.elapsed + 5
    wait_until(lambda: stack.store.job(job_id).progress.elapsed > until)
    assert stack.running["decoupler"][0].terminate() == 0
    assert stack.running["api"][0].terminate() == 0

    assert stack.store.job(job_id).progress.lost == 0
    assert stack.store.claim("the next decoupler") == [job_id]
