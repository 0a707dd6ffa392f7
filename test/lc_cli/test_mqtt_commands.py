import json
from concurrent.futures import Future
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lc_cli.mqtt.commands import Commands
from lc_cli.mqtt.discovery import slug


def bridge(started=1000):
    """The commands, and the requests that they have passed on."""
    asked = []

    def request(*arguments):
        asked.append(arguments)
        (answer := Future()).set_result({"ok": True, "message": f"answer {len(asked)}"})
        return answer

    return Commands(SimpleNamespace(request=request), started), asked


@pytest.mark.parametrize(
    ("command", "fields"),
    [("confirm", {"id": 1, "stop": "pickup"}), ("deliver", {"pickup": "a", "key": "k"})],
)
def test_a_message_is_passed_on_once_however_late_it_comes_again(command, fields):
    (commands, asked), payload = bridge(), json.dumps(fields | {"time": 1010}).encode()
    answers = [
        commands.take(command, payload, False, date).result() for date in (1010, 1011, 1040, 1041, 9999)
    ]
    assert [one["message"] == "answer 1" for one in answers] == [True, True, True, False, False]
    restarted, asked_anew = bridge(1015)
    assert not restarted.take(command, payload, False, 1016).result()["ok"]
    assert (len(asked), asked_anew) == (1, [])


@given(
    st.binary()
    | st.dictionaries(
        st.sampled_from(["time", "key", "pickup", "id", "priority"]),
        st.none() | st.floats() | st.integers() | st.text() | st.lists(st.none()),
    )
    .map(json.dumps)
    .map(str.encode)
)
def test_any_payload_gets_an_answer(payload):
    commands, _ = bridge(0)
    for command in ("deliver", "confirm", "cancel"):
        assert commands.take(command, payload, False, 0).result()["ok"] in (True, False)


def test_names_that_differ_have_topics_that_differ():
    slugs = list(map(slug, ["a_b", "a b", "a/b", "a+b", "A_b", "", "#", "\u00fc", "\u00f6"]))
    assert (len(set(slugs)), set("".join(slugs)) & set("/+# ")) == (9, set())
