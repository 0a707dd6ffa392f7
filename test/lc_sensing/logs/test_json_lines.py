"""JSON messages as gateways publish them, and as MQTT clients save them."""

import gzip
import json

import pytest

from lc_core.errors import InputError
from lc_core.landmarks import parse_landmark
from lc_core.tables.hints import Hints, hinting
from lc_sensing.logs import read_rows
from lc_sensing.playback import LogSource
from support.logs import HEARD, START, UUID, WALK, at, heard, mac, packets

OWN = "24:0a:c4:00:00:01"  # the gateway's address


def espresense(beacon, level, room="cart"):
    alias = f"iBeacon:{UUID}-7-{beacon}"
    payload = {"mac": mac(beacon).replace(":", ""), "id": alias, "rssi@1m": -59, "rssi": level, "speed": 9}
    return f"espresense/devices/{alias}/{room}", payload


def theengs(beacon, level, gateway="cart"):
    payload = {"id": mac(beacon).upper(), "rssi": level, "motion": True, "power": 12, "time": 5000 - beacon}
    frame = {"uuid": UUID.replace("-", ""), "major": 7, "minor": beacon}
    return f"home/{gateway}/BTtoMQTT/{mac(beacon).replace(':', '').upper()}", payload | frame


def id_in_topic(beacon, level, gateway="cart"):
    return f"{gateway}/{mac(beacon)}", {"RSSI": str(level)}


OTHERS = [
    ("espresense/rooms/cart/status", "online"),
    ("espresense/rooms/cart/telemetry", {"ip": "192.0.2.7", "uptime": 9, "rssi": -40}),
    ("home/cart/SYStoMQTT", {"uptime": 9, "freemem": 1000, "rssi": -40, "mac": OWN}),
    ("home/cart/LORAtoMQTT", {"id": OWN, "rssi": -40}),
    ("homeassistant/sensor/x/config", {"name": "rssi", "value_template": "{{ value_json.rssi }}"}),
]


def text(payload):
    return payload if isinstance(payload, str) else json.dumps(payload)


def wrapped(when, topic, payload, retain=0, **layout):
    return json.dumps({"tst": when, "topic": topic, "qos": 0, "retain": retain, "payload": payload}, **layout)


CLIENTS = {
    "%U %t %p": lambda t, topic, body: f"{t.timestamp():.9f} {topic} {text(body)}",
    "%I %t %p": lambda t, topic, body: f"{t:%Y-%m-%dT%H:%M:%S%z} {topic} {text(body)}",
    "%t;%p;%U": lambda t, topic, body: f"{topic};{text(body)};{t.timestamp()}",
    "[date] %t": lambda t, topic, body: f"[{t:%Y/%m/%d %H:%M:%S}] : {topic} : {text(body)}",
    "%j": lambda t, topic, body: wrapped(f"{t:%Y-%m-%dT%H:%M:%S.%f}Z+0000", topic, text(body)),
    "%J": lambda t, topic, body: wrapped(int(t.timestamp()), topic, body),
    "%J --pretty": lambda t, topic, body: wrapped(t.isoformat(), topic, body, indent="\t"),
}


def saved(folder, lines):
    (folder / "log").write_text("".join(f"{line}\n" for line in lines))
    return folder / "log"


def recorded(gateway=espresense, client="%U %t %p"):
    return [CLIENTS[client](at(t), *gateway(b, level)) for t, b, level in WALK]


@pytest.mark.parametrize("client", CLIENTS)
@pytest.mark.parametrize("gateway", [espresense, theengs, id_in_topic])
def test_each_gateway_through_each_client(tmp_path, caplog, gateway, client):
    others = [CLIENTS[client](at(0), *message) for message in OTHERS]
    log = saved(tmp_path, others * 12 + recorded(gateway, client))
    assert heard(log) == HEARD
    assert {(row.robot, row.command) for row in read_rows(log)} == {("cart", None)}
    assert packets(log)[0].time == START.timestamp()
    assert "left out 60 rows, the first at line 1: a message that is not a beacon's reading" in caplog.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_payloads_with_their_own_times(tmp_path, encoding, pack):
    lines = [json.dumps({"Time_ms": t * 1000, "MAC Address": mac(b), "RSSI": level}) for t, b, level in WALK]
    lines.insert(3, json.dumps({"time_ms": 0, "mac": OWN, "rssi": -40, "ip": "192.0.2.7"}))
    (tmp_path / "log").write_bytes(pack("\r\n".join(lines).encode(encoding)))
    assert heard(tmp_path / "log") == HEARD


@pytest.mark.parametrize("indent", [None, 2])
def test_a_document_that_lists_scans(tmp_path, indent):
    scans = [
        {
            "ts": second,
            "rssi": -40,
            "heard": [{"mac": mac(b), "rssi": its} for t, b, its in WALK if t == second],
        }
        for second in range(21)
    ]
    assert heard(saved(tmp_path, [json.dumps(scans, indent=indent)])) == HEARD


@pytest.mark.parametrize("gateway", [espresense, theengs, id_in_topic])
def test_each_gateway_is_a_robot_however_it_is_spelt(tmp_path, gateway):
    names = ["Cart", "hall", "cart", "cart"]
    lines = [CLIENTS["%J"](at(t), *gateway(1, -60, name)) for t, name in enumerate(names)]
    assert [row.robot for row in read_rows(saved(tmp_path, lines))] == ["cart", "hall", "cart", "cart"]


@pytest.mark.parametrize("gateway", [espresense, theengs])
def test_frames_may_stand_for_addresses(tmp_path, gateway):
    found = packets(saved(tmp_path, recorded(gateway)), identity="frame")
    assert [one.landmark for one in found] == [parse_landmark(f"{UUID}:7:{b}") for _, b, _ in WALK]


def test_stale_cut_and_nameless_messages_are_left_out(tmp_path, caplog):
    stale = wrapped(at(0).isoformat(), *espresense(9, -50), retain=True)
    phone = CLIENTS["%j"](at(0), "espresense/devices/apple:10/cart", {"id": "apple:10", "rssi": -50})
    lines = recorded(client="%j")
    assert heard(saved(tmp_path, [stale, phone, lines[0][:-9], *lines, lines[0][:50]])) == HEARD
    assert [message.partition("left out ")[2] for message in caplog.messages] == [
        "line 1: a message that the broker had retained from an earlier time",
        "line 2: no address of a beacon",
        "2 rows, the first at line 3: not whole JSON",
    ]


@pytest.mark.parametrize("form", ["{1}", "{0} {1}"], ids=["plain", "-v"])
def test_messages_without_times_are_refused_with_the_way_to_record_them(tmp_path, form):
    messages = (espresense(b, level) for _, b, level in WALK)
    with pytest.raises(InputError, match=r"have no times.*mosquitto_sub -t TOPIC -F %j"):
        packets(saved(tmp_path, [form.format(topic, text(payload)) for topic, payload in messages]))


def test_a_flag_names_other_keys(tmp_path):
    log = saved(tmp_path, [json.dumps({"wann": t, "wer": mac(b), "laut": level}) for t, b, level in WALK])
    with pytest.raises(InputError, match="--column NAME=KEY"):
        packets(log)
    with hinting(Hints({"time": "wann", "id": "wer", "rssi": "laut"})):
        assert heard(log) == HEARD


def test_a_table_that_quotes_json_is_still_a_table(tmp_path):
    lines = [f'{t}\t{mac(b)}\t{level}\t{{"rssi": -1}}' for t, b, level in WALK]
    assert heard(saved(tmp_path, ["time\tid\trssi\traw", *lines])) == HEARD


def test_a_detector_can_play_such_a_log(tmp_path):
    source = LogSource(saved(tmp_path, recorded()))
    assert [packet[:3] for packet in source.poll(0) + source.poll(30)] == HEARD


def test_json_that_firmware_has_printed_piece_by_piece(tmp_path, caplog):
    caplog.set_level("INFO")
    lines = [f'{{"millis":{t * 1000},"bssid":"{mac(b)}","var":nan,"rssi":{level},}}' for t, b, level in WALK]
    assert heard(saved(tmp_path, lines)) == HEARD
    assert "give --radio wifi" in caplog.text
