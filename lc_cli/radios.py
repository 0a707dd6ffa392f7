"""The radios that this computer has."""

import asyncio
from collections import Counter
from pathlib import Path

from lc_cli.result import Result


def list_radios() -> Result:
    adapters, problem = [], ""
    try:
        from lc_sensing.adapters import explain, list_adapters

        try:
            adapters = asyncio.run(asyncio.wait_for(list_adapters(), 5))
        except Exception as error:
            problem = explain(error)
    except ImportError as error:
        problem = f"{error}: pip install bleak"
    shared = Counter(one.address for one in adapters)
    lines = [
        f"ble   {one.address}  USB port {one.port or '-':8} now {one.name}"
        + "  (off)" * (not one.powered)
        + "  (address not unique: use the port)" * (shared[one.address] > 1)
        for one in adapters
    ] or [f"ble   none{f' ({problem})' if problem else ''}"]
    interfaces = sorted(path.parent.name for path in Path("/sys/class/net").glob("*/phy80211"))
    lines += [f"wifi  {name}" for name in interfaces or ["none"]]
    data = {"ble": [one._asdict() for one in adapters], "wifi": interfaces, "problem": problem}
    return Result(data, "\n".join(lines))
