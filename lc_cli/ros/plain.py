"""Messages as plain data, fit for JSON."""

import math
from typing import Any

from landmark_complex_msgs import msg

from lc_navigation.protocol import Outcome
from lc_navigation.protocol.ros.outcomes import answered


def plain(value: Any) -> Any:
    """A number that is infinite or NaN, and an outcome that is not set, become None."""
    if isinstance(value, msg.Outcome):
        return plain(answered(value)) if value.code else None
    if isinstance(value, Outcome):
        return {"ok": value.ok, "code": value.code.name.lower(), "message": value.message}
    if hasattr(value, "get_fields_and_field_types"):
        return {name: plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if isinstance(value, float):
        return round(value, 3) if math.isfinite(value) else None
    return list(map(plain, value)) if isinstance(value, list) else value
