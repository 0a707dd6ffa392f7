"""Tables as firmware writes them: with raw names, loose times, restarts and power cuts."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_sensing.logs import read_rows
from support.logs import HEARD, START, WALK, at, heard, mac, packets

TITLE = "WigleWifi-1.4,appRelease=0.3,model=board\n"
HEADER = "MAC,SSID,AuthMode,FirstSeen,Channel,RSSI,CurrentLatitude,CurrentLongitude,AltitudeMeters,Type\n"
NAMES = [
    "attic, left",
    ",,,",
    '"open',
    'shut"',
    '"a"b,"',
    "two\nlines",
    "a,b\r\n\nc,d",
    "slash\\,",
    '"well, ""quoted""\nname"',
    "\x01\x02\x03\x1b\x04\x05\x06\udcff\udc81\0",
    "x,2026-01-01 10:00:00,6,-20",
    "# 1",
    mac(7),
]


def row(second, beacon, level, name="net", time=None):
    when = f"{at(second):%Y-%m-%d %H:%M:%S}" if time is None else time
    return f"{mac(beacon)},{name},[WPA2_PSK],{when},6,{level},-33.5,-70.5,0,WIFI\n"


def saved(folder, *lines):
    (folder / "log").write_bytes("".join(lines).encode(errors="surrogateescape"))
    return folder / "log"


ROWS = [row(*one) for one in WALK]


@pytest.mark.parametrize("name", NAMES)
def test_no_name_of_a_network_costs_a_reading(tmp_path, caplog, name):
    rows = [row(t, b, level, name if b != 3 else "net") for t, b, level in WALK]
    assert heard(saved(tmp_path, TITLE, HEADER, *rows)) == HEARD
    assert "left out" not in caplog.text


@settings(max_examples=60)
@given(st.lists(st.text(',"\n\\ a-1', max_size=7), min_size=5, max_size=5))
def test_nor_does_any_mix_of_names(tmp_path_factory, names):
    rows = [row(t, b, level, names[b - 1]) for t, b, level in WALK]
    assert heard(saved(tmp_path_factory.mktemp("names"), TITLE, HEADER, *rows)) == HEARD


@pytest.mark.parametrize("name", NAMES[:8])
@pytest.mark.parametrize("columns", ["time,ssid,id,rssi", "time,id,name,rssi", "time,id,rssi,SSID"])
def test_names_in_any_other_log(tmp_path, columns, name):
    form = ",".join("{" + column + "}" for column in columns.lower().split(",")) + "\n"
    rows = [form.format(time=t, id=mac(b), rssi=level, ssid=name, name=name) for t, b, level in WALK]
    assert heard(saved(tmp_path, columns + "\n", *rows)) == HEARD


@pytest.mark.parametrize("after", ["", "\n", "\0\0\0"])
@pytest.mark.parametrize("restart", [TITLE + HEADER, HEADER, ""], ids=["title", "header", "rows"])
def test_a_row_that_is_cut_anywhere_adds_nothing_false(tmp_path, caplog, restart, after):
    whole = row(9, 9, -65)
    for length in range(1, len(whole) - 1, 3):
        caplog.clear()
        cut = whole[:length] + after
        assert heard(saved(tmp_path, TITLE, HEADER, *ROWS[:20], cut, restart, *ROWS[20:], cut)) == HEARD, cut
        assert "left out" in caplog.text


@pytest.mark.parametrize("cut", [f"21,{mac(9)},-6\n", "21,c4:7f\n", "21,c4:7f", f"21,{mac(9)},-6"])
def test_a_plain_log_that_goes_on_after_a_power_cut(tmp_path, cut):
    lines = ["time,id,rssi\n", *(f"{t},{mac(b)},{level}\n" for t, b, level in WALK)]
    found = list(read_rows(saved(tmp_path, *lines, cut, *lines)))
    assert [(one.robot, one.packet[:3]) for one in found] == [
        (it, one) for it in ("", "(2)") for one in HEARD
    ]


@pytest.mark.parametrize(
    "form", ["{}-{}-{} {}:{}:{}", "{}/{}/{} {}:{}:{}", "{}-{}-{} {:2}:{:2}:{:2}", "{}-{}-{}_{}-{}-{}"]
)
def test_times_without_leading_zeros(tmp_path, form):
    rows = [row(*one, time=form.format(*at(one[0]).timetuple()[:6])) for one in WALK]
    log = saved(tmp_path, TITLE, HEADER, *rows)
    assert (heard(log), packets(log)[0].time) == (HEARD, START.timestamp())


@pytest.mark.parametrize(
    "time", ["", "2000-0-0 0:0:0", "0000-00-00 00:00:00", "1970-01-01 00:00:00", "2080-1-6 0:0:0", "no fix"]
)
def test_rows_from_before_the_clock_ran_are_left_out(tmp_path, caplog, time):
    early = [row(0, beacon, -60, time=time) for beacon in (1, 5, 9)]
    assert heard(saved(tmp_path, TITLE, HEADER, *early, *ROWS)) == HEARD
    assert "left out 3 r" in caplog.text


@pytest.mark.parametrize("day", ["1970-01-01", "2000-0-0", "1980-1-6"])
def test_each_run_of_a_clock_that_was_never_set_is_a_walk(tmp_path, day):
    rows = [row(t, b, level, time=f"{day} 0:1:{t}") for t, b, level in WALK]
    found = list(read_rows(saved(tmp_path, TITLE, HEADER, *rows, *rows)))
    start = found[0].packet.time
    for walk in ("", "(2)"):
        own = [one.packet for one in found if one.robot == walk]
        assert [(one.time - start, one.landmark, one.rssi) for one in own] == HEARD


def test_a_log_with_no_readable_time_is_refused_with_the_first(tmp_path):
    rows = [row(*one, time="2026-1-10-5-8") for one in WALK]
    with pytest.raises(InputError, match="line 3: time is '2026-1-10-5-8'"):
        packets(saved(tmp_path, TITLE, HEADER, *rows))


def test_a_serial_console_numbers_the_rows(tmp_path):
    rows = (f"{number} | {line}" for number, line in enumerate(ROWS))
    assert heard(saved(tmp_path, "> wardrive\n", TITLE, HEADER, *rows, "Stopping\n")) == HEARD


def test_a_wigle_table_that_a_spreadsheet_has_rearranged_is_still_of_wifi(tmp_path):
    lines = [";".join(reversed(line.strip().split(","))) + "\n" for line in (HEADER, *ROWS)]
    log = saved(tmp_path, *(line.replace("WIFI", "Wi-Fi") for line in lines))
    assert (heard(log), {packet.age for packet in packets(log)}) == (HEARD, {0})
