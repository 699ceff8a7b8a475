"""A dispatch system in small: it plans a made-up day, adds a rush order and hears the result.

    export WEDGEPLAN_WEBHOOK_HOSTS=127.0.0.1:8001
    export WEDGEPLAN_WEBHOOK_SECRET=whsec_$(openssl rand -base64 32)
    wedgeplan serve &
    python examples/dispatch.py

It checks the webhook's signature with the package standardwebhooks.
"""

import argparse
import os
import queue
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from random import Random
from typing import Any

from standardwebhooks import Webhook, WebhookVerificationError

from wedgeplan.client import Client, ClientError, Job

HOUR = 3600
DEPOT = [4.35, 50.85]  # longitude, latitude
# At 10:00, a customer asks for a parcel to be collected by 11:00.
NOW = 10 * HOUR
RUSH = {
    "id": 999,
    "location": [4.38, 50.83],
    "pickup": [1],
    "service": 300,
    "priority": 100,
    "time_windows": [[NOW, NOW + HOUR]],
}


def make_day() -> dict[str, Any]:
    """Sixty collections for five vans, in VROOM's format. Times are seconds from midnight."""
    random, jobs = Random(1), []
    for number in range(1, 61):
        place = [round(degrees + random.uniform(-0.05, 0.05), 5) for degrees in DEPOT]
        opens = random.choice([8, 10, 12]) * HOUR
        order = {"pickup": [1], "service": 600, "time_windows": [[opens, opens + 3 * HOUR]]}
        jobs.append({"id": number, "location": place, **order})
    van = {"start": DEPOT, "end": DEPOT, "capacity": [20], "time_window": [8 * HOUR, 17 * HOUR]}
    return {"jobs": jobs, "vehicles": [{"id": number, **van} for number in range(1, 6)]}


def listen(port: int, secret: str) -> queue.Queue[Job]:
    """Receive webhooks in the background. Each job that has ended is put on the queue."""
    ended: queue.Queue[Job] = queue.Queue()

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            try:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                event = Webhook(secret).verify(body, dict(self.headers))
            except (WebhookVerificationError, ValueError):
                self.send_error(401)
                return
            self.send_response(204)
            self.end_headers()
            ended.put(Job.from_json(event["data"]))

        def log_message(self, *_: Any) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", port), Receiver)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return ended


def dispatch(client: Client, webhook: str, ended: queue.Queue[Job], seconds: float) -> None:
    # A stop changes vans only if that saves over two minutes of driving.
    job = client.submit(make_day(), time_limit=seconds, move_cost=120, webhook=webhook)
    for step in client.watch(job):
        print(f"version {step.version}: {step.objective.vehicles} vans, {step.objective.cost:.0f}")

    changed = client.change(job, add={"jobs": [RUSH]}, now=NOW, idempotency_key="order 999")
    print(f"rush order sent; {changed.change.locked} stops are done or under way")

    # A webhook comes each time the job ends, and may come twice.
    while (last := ended.get(timeout=seconds + 300)).id != job.id or last.changes < changed.changes:
        pass
    print(f"webhook: revision {last.revision} is {last.status}")

    plan = client.plan(job)
    for route in plan["routes"]:
        for step in route["steps"]:
            if step.get("job") == RUSH["id"]:
                hours, minutes = divmod(step["arrival"] // 60, 60)
                print(f"van {route['vehicle']} collects the rush order at {hours:02}:{minutes:02}")
    for stop in plan["moved"]:
        print(f"order {stop['id']} moves from van {stop['from']} to van {stop['to']}")
    for stop in plan["unassigned"]:
        print(f"order {stop['id']} is left out: {stop['message']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--server", default="http://127.0.0.1:8000")
    parser.add_argument("--api-key", help="if the server has keys")
    parser.add_argument("--port", type=int, default=8001, help="on which to receive the webhook")
    parser.add_argument("--time-limit", type=float, default=3)
    args = parser.parse_args()
    if not (secret := os.environ.get("WEDGEPLAN_WEBHOOK_SECRET")):
        sys.exit("set WEDGEPLAN_WEBHOOK_SECRET to the server's: see the top of this file")
    try:
        client, ended = Client(args.server, args.api_key), listen(args.port, secret)
        dispatch(client, f"http://127.0.0.1:{args.port}/", ended, args.time_limit)
    except (ClientError, OSError) as error:
        sys.exit(str(error))
    except queue.Empty:
        sys.exit("no webhook came: is WEDGEPLAN_WEBHOOK_SECRET the same as the server's?")


if __name__ == "__main__":
    main()
