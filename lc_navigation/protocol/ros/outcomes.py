"""How work has ended, or how far it has got, to and from messages."""

from landmark_complex_msgs import msg

from lc_navigation.protocol import Code, Outcome, Progress


def outcome_message(outcome: Outcome | None) -> msg.Outcome:
    return msg.Outcome(code=int(outcome.code), message=outcome.message) if outcome else msg.Outcome()


def outcome_from(message: msg.Outcome) -> Outcome | None:
    if message.code == msg.Outcome.UNSET:
        return None
    known = message.code <= max(Code)
    return Outcome(Code(message.code) if known else Code.INTERNAL_ERROR, message.message[:300])


def answered(message: msg.Outcome) -> Outcome:
    """The outcome in a response or a result, which must have one."""
    return outcome_from(message) or Outcome(Code.INTERNAL_ERROR, "the server gave no outcome")


def progress_fields(progress: Progress) -> dict[str, float]:
    """Return the fields of a trip's feedback that say how much is left."""
    return {"distance_left": float(progress.distance), "time_left": float(progress.seconds)}


def arrival_fields(progress: Progress) -> dict[str, float]:
    """Return the fields of a trip's result that say how near the robot got."""
    return {"distance": float(progress.distance), "doubt": float(progress.doubt)}
