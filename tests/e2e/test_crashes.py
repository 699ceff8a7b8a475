"""Each part of the system gets SIGKILL and a restart in the middle of a job."""

import time

import pytest

from tests.e2e.jobs import watched_job
from tests.e2e.processes import Process, seconds_without_a_core
from tests.servers import wait_until

# A lost wedge's lease takes about 4 s of it, however busy the machine is.
TIME_LIMIT = 12
RESUME_SECONDS = 20

VICTIMS = {
    "an optimizer": lambda stack: stack.running["optimizer"][:1],
    "all optimizers": lambda stack: stack.running["optimizer"],
    "the decoupler": lambda stack: stack.running["decoupler"],
    "the API": lambda stack: stack.running["api"],
    "Redis": lambda stack: [stack.redis],
    "Postgres": lambda stack: [stack.postgres],
}


@pytest.mark.parametrize("victim", VICTIMS)
def test_a_job_survives_the_death_of(victim, stack, large_file):
    victims = VICTIMS[victim](stack)
    stack.broker.redis.set("witness", 1)
    with watched_job(stack.api, large_file, time_limit=TIME_LIMIT) as job_id:
        seen = stack.api.wait_for_version(job_id, 1)["version"]
        for process in victims:
            process.kill()
        # Answers that were on their way must not pass for a recovery.
        time.sleep(1)
        restarted = time.monotonic()
        for process in victims:
            process.start()
        version = stack.store.job(job_id).version
        assert version >= seen
        stack.api.wait_for_version(job_id, version, 120)
        # A busy machine slows a restart, which is no fault of the recovery.
        pids = [process.popen.pid for process in victims if isinstance(process, Process)]
        delay = max(map(seconds_without_a_core, pids), default=0)
        assert time.monotonic() - restarted - delay < RESUME_SECONDS

    assert stack.broker.redis.exists("witness") == (victim != "Redis")
    wait_until(lambda: stack.workers() == 2, 120, "both optimizers to be back")
    assert all(p.popen.poll() is None for some in stack.running.values() for p in some)
