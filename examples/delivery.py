"""Hands deliveries between named spots to the server, and follows them: delivery.py kitchen:office ..."""

import sys
import time
import uuid

from lc_navigation.outcomes import Code, RequestError
from lc_navigation.ros.client import Commander

LOADING = {"wait": 5.0, "unconfirmed": "continue"}  # at each end; a confirmation shortens the wait

if not (orders := [order.split(":") for order in sys.argv[1:]]) or any(len(one) != 2 for one in orders):
    sys.exit(__doc__)
waiting, failures = {uuid.uuid4().hex: order for order in orders}, 0

with Commander(namespace=None, timeout=5) as fleet:  # finds the server
    while waiting:
        for key, (pickup, dropoff) in list(waiting.items()):
            try:
                # The first request makes the job. With the same key, a later one tells how far it has come.
                job = fleet.submit_job(pickup, dropoff, key=key, **LOADING)
                aboard = f"; the goods are on {job.robot}" if job.aboard else ""
                done, ending = job.state == job.DONE, job.outcome.message and job.outcome.message + aboard
            except RequestError as error:
                if error.outcome.code in (Code.SERVER_SILENT, Code.NOT_SAVED):
                    break  # the server keeps its jobs over a restart, so ask again
                done, ending = False, f"refused: {error}"
            if ending:
                print(f"{pickup} to {dropoff}: {ending}", flush=True)
                failures += not done
                del waiting[key]
        time.sleep(0.5)
sys.exit(1 if failures else 0)
