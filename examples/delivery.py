"""A delivery service. Each argument is an order between two named spots: delivery.py kitchen:office ..."""

import sys

from lc_navigation.ros.client import Commander

LOADING = 5.0  # seconds at each end

orders = [order.split(":") for order in sys.argv[1:]]
if not orders or any(len(order) != 2 for order in orders):
    sys.exit(__doc__)

with Commander(namespace=None) as fleet:  # finds the server
    fleet.wait_for_robots(3)
    # No robot is named, so each order goes to the best free one, or waits its turn. If a robot fails
    # before it has the goods, the server gives its order to another.
    errands = [fleet.start_following(order, wait=LOADING) for order in orders]
    failures = 0
    for (pickup, dropoff), errand in zip(orders, errands, strict=True):
        outcome, result = errand.wait(), errand.result
        if result and result.reached == 2:
            print(f"{pickup} to {dropoff}: delivered by {result.robot}")
            continue
        failures += 1
        aboard = f"; the goods are on {result.robot}" if result and result.reached else ""
        print(f"{pickup} to {dropoff}: not delivered, {outcome.code.name}: {outcome.message}{aboard}")
sys.exit(1 if failures else 0)
