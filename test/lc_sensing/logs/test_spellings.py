"""A log means the same however its header, times, levels and bytes are spelt."""

import gzip
from datetime import timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_sensing.logs import read_rows
from support.logs import HEARD, START, UUID, WALK, at, heard, mac, packets

EPOCH = START.timestamp()
INDIA, PACIFIC = timezone(timedelta(hours=5.5)), timezone(timedelta(hours=-8))
DATED = {
    "seconds": lambda t: f"{EPOCH + t:.3f}",
    "milliseconds": lambda t: f"{(EPOCH + t) * 1e3:.0f}",
    "microseconds": lambda t: f"{int(EPOCH + t)}000000",
    "nanoseconds": lambda t: f"{int(EPOCH + t)}000000000",
    "serial days": lambda t: f"{(EPOCH + t) / 86400 + 25569:.9f}",
    "iso": lambda t: at(t).isoformat(),
    "iso, Z": lambda t: f"{at(t):%Y-%m-%dT%H:%M:%S}.000000000Z",
    "iso, half an hour": lambda t: at(t).astimezone(INDIA).isoformat(" "),
    "offset in hours": lambda t: f"{at(t).astimezone(PACIFIC):%Y-%m-%d %H:%M:%S}-08",
    "UTC+1": lambda t: f"{at(t + 3600):%Y/%m/%d %H:%M:%S} UTC+1",
    "zone's name": lambda t: f"{at(t + 3600):%d.%m.%Y %H:%M:%S} CET",
    "zone twice": lambda t: f"{at(t + 3600):%Y-%m-%d %H:%M:%S} +0100 CET",
    "region": lambda t: f"{at(t + 3600):%Y-%m-%dT%H:%M:%S}[Europe/Berlin]",
    "day first": lambda t: f"{at(t):%d/%m/%Y %H:%M:%S}",
    "month first": lambda t: f"{at(t).month}/{at(t).day}/2026 {at(t):%I:%M:%S %p}",
    "mail": lambda t: f"{at(t).astimezone(PACIFIC):%a, %d %b %Y %H:%M:%S %z}",
    "ctime": lambda t: f"{at(t):%a %b %d %H:%M:%S UTC %Y}",
    "javascript": lambda t: f"{at(t + 3600):%a %b %d %Y %H:%M:%S} GMT+0100 (Central European Standard Time)",
    "wireshark": lambda t: f"{at(t - 5 * 3600):%b %d, %Y %H:%M:%S}.000000000 EST",
    "short month": lambda t: f"{at(t):%d-%b-%Y %H:%M:%S}",
    "packed": lambda t: f"{at(t):%Y%m%d%H%M%S}",
    "packed iso": lambda t: f"{at(t):%Y%m%dT%H%M%S}Z",
    "file name": lambda t: f"{at(t):%Y-%m-%d_%H-%M-%S}",
    "time first": lambda t: f"{at(t):%H:%M:%S %Y-%m-%d}",
}
UNDATED = {
    "seconds since boot": lambda t: f"{50_000 + t}",
    "milliseconds since boot": lambda t: f"{(12 + t) * 1000}",
    "microseconds that look like a date": lambda t: f"{(1700 + t) * 10**6}",
    "nanoseconds that look like a date": lambda t: f"{(1700 + t) * 10**9}",
    "nanoseconds since boot": lambda t: f"{(400_000 + t) * 10**9}",
    "with a unit": lambda t: f"{t * 1000} ms",
    "time of day": lambda t: f"{at(t):%H:%M:%S}.250",
    "minutes and seconds": lambda t: f"{at(t):%M:%S}.0",
}
TIMES = DATED | UNDATED
HEADERS = {
    "time": ["time", "Timestamp", "TIME", "Date/Time", "ts", "Zeit"],
    "id": ["id", "MAC Address", "bssid", "device_address", "BD_ADDR", "MAC (beacon)"],
    "rssi": ["rssi", "RSSI (dBm)", "Signal Strength", "level", "rssi_dbm"],
}
IDS = [mac, lambda b: mac(b).upper().replace(":", "-"), lambda b: mac(b).replace(":", "")]
LEVELS = [str, "{:.1f}".format, "{} dBm".format, lambda level: f"\N{MINUS SIGN}{-level}"]
NO_READINGS = ["0", "", "127", "-127", "N/A", "nan"]


def write(path, rows, header="time,id,rssi"):
    path.write_text("\n".join([header, *(",".join(f'"{cell}"' for cell in row) for row in rows), ""]))
    return path


@pytest.mark.parametrize("spelling", TIMES)
def test_every_spelling_of_time(tmp_path, spelling):
    log = write(tmp_path / "log", [(TIMES[spelling](t), mac(b), level) for t, b, level in WALK])
    assert heard(log) == HEARD
    assert spelling in UNDATED or packets(log)[0].time == pytest.approx(EPOCH, abs=0.002)


@settings(max_examples=150)
@given(st.data())
def test_any_mix_of_spellings_reads_the_same(tmp_path_factory, data):
    def pick(options):
        return data.draw(st.sampled_from(list(options)))

    time, spell_id, spell_level, separator = TIMES[pick(TIMES)], pick(IDS), pick(LEVELS), pick(",;\t|")
    order = data.draw(st.permutations(range(4)))

    def line(*cells):
        return separator.join(f'"{cells[n]}"' if separator in cells[n] else cells[n] for n in order)

    header = line(*map(pick, HEADERS.values()), "Gerät")
    lines = [line(time(t), spell_id(b), spell_level(level), "Tür") for t, b, level in WALK]
    for place in sorted(data.draw(st.sets(st.integers(1, len(lines) - 1), max_size=4)), reverse=True):
        junk = line(time(WALK[place][0]), mac(9), pick(NO_READINGS), "")
        lines.insert(
            place, pick([header, "", separator * 3, "# paused here", junk, line("", mac(9), "-60", "")])
        )
    text = pick(["\n", "\r\n", "\r"]).join([*pick([[], ["Survey of floor 2", ""]]), header, *lines, ""])
    content = text.encode(
        pick(["utf-8", "utf-8-sig", "utf-16", *["cp1252"] * ("\N{MINUS SIGN}" not in text)])
    )
    log = tmp_path_factory.mktemp("mix") / "log"
    log.write_bytes(pick([bytes, gzip.compress])(content))
    assert heard(log) == HEARD


@pytest.mark.parametrize("pace", [0.03, 0.1, 1, 30, 60])
@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_the_unit_follows_from_how_often_a_beacon_is_heard(tmp_path, pace, per_second):
    if pace < 0.09 and per_second > 1:  # as quick as that, only the header or a flag can tell
        header = f"time ({ {10**3: 'ms', 10**6: 'µs', 10**9: 'ns'}[per_second] }),id,rssi"
    else:
        header = "time,id,rssi"
    rows = [(f"{(777 + n * pace) * per_second:.3f}", mac(1), -60) for n in range(100)]
    assert heard(write(tmp_path / "log", rows, header))[-1][0] == pytest.approx(99 * pace)


def test_a_guessed_unit_is_announced_and_a_flag_overrules_it(tmp_path, caplog):
    log = write(tmp_path / "log", [(n * 120, mac(1), -60) for n in range(30)])
    assert heard(log)[1][0] == 0.12
    assert "read as milliseconds" in caplog.text
    assert heard(log, time_unit="s")[1][0] == 120


def test_a_date_in_a_column_of_its_own(tmp_path):
    rows = [(f"{at(t):%d.%m.%Y}", f"{at(t):%H:%M:%S}", mac(b), level) for t, b, level in WALK]
    found = packets(write(tmp_path / "log", rows, "Date,Time,MAC,RSSI"))
    assert (found[0].time, found[-1].time) == (EPOCH, EPOCH + 20)


@pytest.mark.parametrize(
    ("time", "message"),
    [
        ("03/04/2026 10:00:00", "give --date-order"),
        ("2026-04-03 10:00:00 IST", "the zone IST is unknown or ambiguous"),
        ("2026-02-30 10:00:00", "not a date"),
        ("2026-04-03 25:00:00", "not a time of day"),
        ("2026-04-03", "neither a number nor a date with a time"),
        ("2026-04-03 10:00", "no row has seconds"),
    ],
)
def test_a_time_that_cannot_be_trusted_is_refused(tmp_path, time, message):
    with pytest.raises(InputError, match=f"line 2: time is '{time}'.*{message}"):
        packets(write(tmp_path / "log", [(time, mac(b), -60) for b in (1, 2, 3)]))


def test_a_flag_settles_the_order_of_day_and_month(tmp_path):
    log = write(tmp_path / "log", [("01/02/70 00:00:00", mac(1), -60)])
    days = [packets(log, date_order=order)[0].time / 86400 for order in ("dmy", "mdy")]
    assert days[0] - days[1] == 30


@pytest.mark.parametrize(
    ("unit", "spell"),
    [
        ("negated", abs),
        ("byte", lambda level: level + 256),
        ("percent", lambda level: 2 * (level + 100)),
        ("tenths", lambda level: level * 10),
        ("mbm", lambda level: level * 100),
    ],
)
def test_levels_in_another_unit_are_refused_until_it_is_named(tmp_path, unit, spell):
    log = write(tmp_path / "log", [(t, mac(b), spell(level)) for t, b, level in WALK])
    with pytest.raises(InputError, match=f"cannot be dBm.*--level-unit .*{unit}"):
        packets(log)
    assert heard(log, level_unit=unit) == HEARD


def test_all_that_is_left_out_is_reported(tmp_path, caplog):
    rows = [(1, mac(1), -60, 6), (2, mac(1), 0, 6), (3, mac(1), 0, 6), (4, "", -60, 6), (5, mac(1), -61, 6)]
    assert len(packets(write(tmp_path / "log", rows, "time,id,rssi,Channel"))) == 2
    assert [message.partition(": ")[2] for message in caplog.messages][-2:] == [
        "left out 2 rows, the first at line 3: a level of 0 means no reading",
        "left out line 5: no id",
    ]


def test_an_appended_log_may_have_other_columns_and_a_new_clock(tmp_path):
    first = "".join(f"{t + 100},{mac(b)},{level}\n" for t, b, level in WALK)
    second = "".join(f"{level},{t},{mac(b)}\n" for t, b, level in WALK)
    (tmp_path / "log").write_text(f"time,id,rssi\n{first}\ufeffRSSI,Time,MAC\n{second}", encoding="utf-8")
    rows = list(read_rows(tmp_path / "log"))
    assert [row.packet[:3] for row in rows[len(WALK) :]] == HEARD
    assert (rows[0].robot, rows[-1].robot) == ("", "(2)")


def test_names_and_frames_stand_for_ids(tmp_path):
    named = write(tmp_path / "named", [(t, f"Door {b}", level) for t, b, level in WALK])
    assert heard(named, {landmark: f"door {landmark >> 8 & 255}" for _, landmark, _ in HEARD}) == HEARD
    with pytest.raises(InputError, match=r"line 2: .*'Door 1'.*needs --beacons"):
        packets(named)
    in_columns = write(tmp_path / "a", [(1, UUID.upper(), 7, "0x10", -60)], "time,UUID,Major,Minor,rssi")
    in_one = write(tmp_path / "b", [(1, f"{UUID}:7:16", -60)])
    assert packets(in_columns) == packets(in_one)


def test_labels_mean_the_same_in_any_letter_case(tmp_path):
    header = "robot,time,id,rssi,receiver,speed,turn_rate,motion"
    labels = [("ada", "left", "odometry"), (" A da", " LEFT ", "Odometry "), ("ada", "L", "ODOM")]
    rows = [(robot, t, mac(1), -60, side, 0.1, 0, how) for t, (robot, side, how) in enumerate(labels)]
    found = read_rows(write(tmp_path / "log", rows, header))
    assert [(row.robot, row.packet.receiver, row.odometry) for row in found] == [("ada", 1, True)] * 3


def test_a_speed_without_a_turn_rate_is_said_to_be_unused(tmp_path, caplog):
    caplog.set_level("INFO")
    packets(write(tmp_path / "log", [(1, mac(1), -60, 0.2)], "time,id,rssi,Linear Speed"))
    assert "the column Linear Speed is not used, since there is no turn_rate" in caplog.text
