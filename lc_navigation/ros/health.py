"""What a controller says on /diagnostics. `lc doctor` reads the values."""

from lc_core.health import Health, Level
from lc_navigation.protocol import Code, Outcome
from lc_navigation.ros.base import ContactSources
from lc_navigation.ros.server_link import ServerLink
from lc_navigation.ros.wheels import Wheels
from lc_navigation.safety.driver import Driver


def controller_health(
    driver: Driver, link: ServerLink, wheels: Wheels, contacts: ContactSources, shared: Outcome | None
) -> Health:
    """`shared` is the fault that the driver acts on, so that none is shown while the robot still moves."""
    uplink, pilot, feeling = link.uplink, driver.pilot, contacts.feeling
    blind, mismatch = contacts.fault(), wheels.mismatch()
    felt = {"contact": feeling.touch, "a cliff": feeling.cliff, "a dropped wheel": feeling.lifted}
    values = {
        "busy": pilot.busy,
        "unacknowledged": len(uplink.outbox),
        "dropped": uplink.outbox.dropped,
        "server": link.server,
        "connected": link.connected,
        "velocity topic": wheels.topic,
        "velocity type": wheels.kind.__name__,
        "velocity fault": shared.message if shared else mismatch,
        **contacts.diagnostics(),
        "motion": driver.motion.source.words,
        "motion fault": driver.motion.problem,
        "battery": "unknown" if driver.battery.charge is None else f"{driver.battery.charge:.0%}",
        "docked": driver.docking.docked,
        "feeling": " and ".join(name for name, on in felt.items() if on),
    }
    jammed = feeling.touch and pilot.stop_cause and pilot.stop_cause.code is Code.JAMMED
    fault = shared or blind or driver.fault or (pilot.stop_cause if jammed else None)
    if errors := ([] if driver.hearing else ["no detections"]) + ([fault.message] if fault else []):
        return Health(Level.ERROR, "; ".join(errors), values)
    warnings = (
        ("held stopped" if driver.held else ""),
        ("" if link.connected else "no answer from the server"),
        uplink.latest.refusal and f"the server refused part of a report: {uplink.latest.refusal}",
        mismatch,
        driver.motion.problem,
        "the battery's topic is silent, so the battery counts as empty" if driver.battery.silent else "",
    )
    if warning := next(filter(None, warnings), ""):
        return Health(Level.WARN, warning, values)
    return Health(Level.OK, "driving" if pilot.busy else "idle", values)
