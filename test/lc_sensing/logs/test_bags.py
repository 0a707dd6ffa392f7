"""Recordings whose messages real rclpy has serialised."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from random import Random

import pytest

from lc_core.errors import InputError
from lc_core.landmarks import parse_landmark
from lc_mapper.map.file import read_map
from lc_sensing.logs import read_rows
from lc_sensing.logs.bag_messages import FIELDS
from lc_sensing.percept import LEFT, RIGHT
from support.logs import HEARD, WALK, heard, mac

serialization = pytest.importorskip("rclpy.serialization", reason="ROS 2 is missing: use ./run test")
rosbag2 = pytest.importorskip("rosbags.rosbag2", reason="rosbags is missing")
msg = pytest.importorskip("landmark_complex_msgs.msg")
geometry = pytest.importorskip("geometry_msgs.msg")

MESSAGES = Path(__file__).parents[3] / "landmark_complex_msgs/msg"
PARTS = {
    "Detections": ("Detection", "Level"),
    "Report": (
        "Outcome",
        "Observation",
        "Visit",
        "Leg",
        "Keyframe",
        "Belief",
        "Progress",
        "Sketch",
        "Dynamics",
        "Power",
    ),
}
HEADER = {
    "std_msgs/Header": "builtin_interfaces/Time stamp\nstring frame_id",
    "builtin_interfaces/Time": "int32 sec\nuint32 nanosec",
}


def definition(name):
    parts = {f"landmark_complex_msgs/{one}": (MESSAGES / f"{one}.msg").read_text() for one in PARTS[name]}
    others = (f"{'=' * 80}\nMSG: {part}\n{text}\n" for part, text in (parts | HEADER).items())
    return (MESSAGES / f"{name}.msg").read_text() + "".join(others)


def record(folder, messages, storage="MCAP", compression=""):
    """`messages` has each one's topic, the recorder's time in seconds, and the message or its bytes."""
    writer = rosbag2.Writer(folder, version=8, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    with writer as bag:
        topics = {}
        for topic, seconds, message in messages:
            name = "Detections" if isinstance(message, bytes) else type(message).__name__
            if topic not in topics:
                package = "landmark_complex_msgs" if name in PARTS else type(message).__module__.split(".")[0]
                kind = f"{package}/msg/{name}"
                text = definition(name) if name in PARTS else "float64 unused"
                topics[topic] = bag.add_connection(topic, kind, msgdef=text, rihs01="RIHS01_" + "0" * 64)
            data = message if isinstance(message, bytes) else serialization.serialize_message(message)
            bag.write(topics[topic], round((1.7e9 + seconds) * 1e9), data)
    return folder


def as_on_humble(folder):
    """Its SQLite files have no table of definitions."""
    with closing(sqlite3.connect(next(folder.glob("*.db3")))) as database, database:
        database.executescript("DROP TABLE message_definitions; UPDATE schema SET schema_version = 3")
    return folder


def detections(second, levels=True):
    now = [(mac(beacon), float(level)) for time, beacon, level in WALK if time == second]
    message = msg.Detections(
        detections=[msg.Detection(id=one) for one, _ in now],
        levels=[msg.Level(id=one, left=level, left_packets=1) for one, level in now if levels],
    )
    message.header.stamp.sec = 100 + second
    return message


def test_our_copy_of_the_definitions_is_true():
    for name, fields in FIELDS.items():
        lines = (
            line.partition("#")[0].strip() for line in (MESSAGES / f"{name}.msg").read_text().splitlines()
        )
        assert fields.splitlines() == [line for line in lines if line and "=" not in line]


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_a_folder_or_any_of_its_files(tmp_path, storage):
    # The simulation runs ten times as fast as the recorder's clock.
    bag = record(tmp_path / "bag", [("/ada/detections", t / 10, detections(t)) for t in range(21)], storage)
    assert [heard(path) for path in (bag, *bag.iterdir())] == [HEARD] * 3


def test_a_recording_without_definitions(tmp_path):
    messages = [("/detections", t, detections(t)) for t in range(21)]
    assert heard(as_on_humble(record(tmp_path / "bag", messages, "SQLITE3"))) == HEARD


def test_sides_packets_and_commands(tmp_path):
    twist, message = geometry.Twist(), detections(0)
    twist.linear.x, twist.angular.z = 0.2, -0.4
    later = [detections(second) for second in (1, 2)]
    later[1].levels = [msg.Level(id=mac(1), left=-60.0, right=-70.0, left_packets=1, right_packets=2)]
    messages = [
        ("/ada/detections", 0, message),
        ("/ada/cmd_vel", 0.5, twist),
        ("/ada/detections", 1, later[0]),
    ]
    rows = list(read_rows(record(tmp_path / "bag", [*messages, ("/ada/detections", 2, later[1])])))
    assert [(row.robot, row.packet.rssi, row.packet.receiver) for row in rows[-3:]] == [
        ("ada", -60, LEFT),
        ("ada", -70, RIGHT),
        ("ada", -70, RIGHT),
    ]
    assert rows[0].command is None
    assert rows[-1].command == pytest.approx((0.1, -0.2), abs=1e-4)  # it held for half of that second


def views_in(lc, bag):
    lc("replay", bag, "-o", bag.with_suffix(".db"))
    return read_map(bag.with_suffix(".db")).evidence.observations


def test_detections_without_levels_are_views_also_from_the_first_release(lc, tmp_path):
    messages = [detections(t, levels=False) for t in (0, 5, 5)]
    ids = tuple(parse_landmark(mac(beacon)) for beacon in (1, 2, 3))
    expected = {(ids[:2], False): 1, (ids, False): 2}
    assert views_in(lc, record(tmp_path / "new", [("/detections", 0, one) for one in messages])) == expected
    # The empty list of levels is four bytes, after the two that align it.
    old = [("/detections", 0, serialization.serialize_message(one)[:-4]) for one in messages]
    assert views_in(lc, as_on_humble(record(tmp_path / "old", old, "SQLITE3"))) == expected


def test_reports_count_once_however_often_they_are_repeated(lc, tmp_path):
    seen = [msg.Observation(view=[0, 2], times=3, bumped=True)]
    reports = [msg.Report(session=9, batch=n, landmarks=[5, 6, 7], observations=seen) for n in (1, 1, 2)]
    assert views_in(lc, record(tmp_path / "bag", [("/reports", 0, one) for one in reports])) == {
        ((5, 7), True): 6
    }


def test_a_message_of_our_name_with_other_fields(tmp_path):
    file = next(record(tmp_path / "bag", [("/detections", 0, detections(0))]).glob("*.mcap"))
    file.write_bytes(file.read_bytes().replace(b"uint16 right_packets", b"uint16 other_packets"))
    with pytest.raises(InputError, match="with other fields"):
        heard(file)


def test_what_is_wrong_with_a_recording_is_said(tmp_path):
    bag = record(tmp_path / "bag", [("/cmd_vel", 0, geometry.Twist())])
    with pytest.raises(InputError, match="neither detections nor reports; found /cmd_vel"):
        heard(bag)
    (file := next(bag.glob("*.mcap"))).write_bytes(file.read_bytes()[:100])
    with pytest.raises(InputError, match="not a readable rosbag2 recording"):
        heard(bag)
    with pytest.raises(InputError, match="this is a folder, not a radio log"):
        heard(tmp_path)


def test_odometry_takes_the_place_of_the_commands_also_from_a_level_deeper(tmp_path):
    from nav_msgs.msg import Odometry

    messages, told = [], geometry.Twist(linear=geometry.Vector3(x=0.2))
    for second in sorted({time for time, _, _ in WALK})[:5]:
        pose = Odometry()
        pose.header.stamp.sec, pose.header.stamp.nanosec = divmod(500_000_000 * (second + 1), 10**9)
        pose.pose.pose.position.x = 0.15 * second
        messages += [("/ada/odom/unfiltered", second - 0.1, pose), ("/ada/cmd_vel", second - 0.1, told)]
        messages.append(("/ada/detections", second, detections(second)))
    last = list(read_rows(record(tmp_path / "bag", messages)))[-1]
    assert (last.robot, last.command, last.odometry) == ("ada", pytest.approx((0.15, 0)), True)


def speeds_in(folder, robots, velocities):
    """Each robot's last recorded speed, from a recording with these speeds on these topics."""
    messages = []
    for second in range(4):
        messages += [(f"{robot}/detections", second, detections(second)) for robot in robots]
        for topic, speed in velocities.items():
            messages.append((topic, second + 0.1, geometry.Twist(linear=geometry.Vector3(x=speed))))
    rows = read_rows(record(folder / "bag", messages))
    return {row.robot: row.command and round(row.command[0], 2) for row in rows}


@pytest.mark.parametrize("namespace", ["/ada", "", "/base"])
@pytest.mark.parametrize("topic", ["cmd_vel", "commands/velocity", "diff_drive_controller/cmd_vel"])
def test_an_only_robots_velocities_are_found_wherever_its_base_is(tmp_path, caplog, namespace, topic):
    velocities = {f"{namespace}/{topic}": 0.2, f"{namespace}/nav_vel": 0.1}
    assert (speeds_in(tmp_path, ["/ada"], velocities), "no places" in caplog.text) == ({"ada": 0.2}, False)


def test_each_robot_of_a_fleet_gets_its_own_base(tmp_path):
    velocities = {"/a/commands/velocity": 0.1, "/a/cmd_vel": 0.9, "/a/b/cmd_vel": 0.2, "/cmd_vel": 0.3}
    assert speeds_in(tmp_path, ["/a", "/a/b", "/ab"], velocities) == {"a": 0.1, "a/b": 0.2, "ab": 0.3}


@pytest.mark.parametrize(
    ("robots", "topics", "cause"),
    [
        (["/ada"], [], "has no velocities or odometry"),
        (["/ada", "/bo"], ["/cmd_vel"], "does not show that /cmd_vel"),
        (["/ada"], ["/one/cmd_vel", "/two/cmd_vel"], "does not show that /one/cmd_vel, /two/cmd_vel"),
    ],
)
def test_a_robot_whose_base_is_unknown_is_named(tmp_path, caplog, robots, topics, cause):
    assert set(speeds_in(tmp_path, robots, dict.fromkeys(topics, 0.2)).values()) == {None}
    assert f"ada gives no places, since the recording {cause}" in caplog.text


def walk(seconds=range(21)):
    return [("/ada/detections", t, detections(t)) for t in seconds]


def file_of(bag):
    """Its only file, once its metadata is lost."""
    (bag / "metadata.yaml").unlink()
    (file,) = bag.iterdir()
    return file


@pytest.mark.parametrize("compression", ["", "FILE", "MESSAGE"])
@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_the_files_of_a_recording_without_metadata_are_read_in_order(tmp_path, storage, compression):
    (bag := tmp_path / "bag").mkdir()
    for number, seconds in ((10, range(14, 21)), (0, range(7)), (9, range(7, 14))):
        file = file_of(record(tmp_path / f"part{number}", walk(seconds), storage, compression))
        file.rename(bag / f"bag_{number}{''.join(file.suffixes)}")
    (bag / "bag_11.mcap").touch()  # as when the power fails just after the recorder has begun a file
    assert heard(bag) == HEARD


def test_empty_metadata_is_as_good_as_none(tmp_path, caplog):
    (record(tmp_path / "bag", walk()) / "metadata.yaml").write_text("")
    assert heard(tmp_path / "bag") == HEARD
    assert "its files are read one by one" in caplog.text


@pytest.mark.parametrize("zeros", [0, 4096])
@pytest.mark.parametrize(
    ("storage", "compression"), [("MCAP", ""), ("MCAP", "STORAGE"), ("MCAP", "FILE"), ("SQLITE3", "")]
)
def test_a_file_that_was_cut_off_gives_its_first_readings(tmp_path, caplog, storage, compression, zeros):
    messages = walk()
    # A packed chunk can be unpacked only in blocks of 128 kB, so it must be longer than that.
    for second, (_, _, message) in enumerate(messages):
        message.header.frame_id = Random(second).randbytes(10_000 if compression else 800).hex()
    file = file_of(record(tmp_path / "bag", messages, storage, compression))
    content = file.read_bytes()[: file.stat().st_size * 3 // 4] + bytes(zeros)
    file.write_bytes(content)
    found = heard(file.parent)
    assert len(HEARD) // 3 < len(found) < len(HEARD)
    assert found == HEARD[: len(found)]
    assert "was not closed properly" in caplog.text
    assert (list(file.parent.iterdir()), file.read_bytes()) == ([file], content)


def test_messages_that_are_still_in_sqlites_journal_are_read(tmp_path):
    early, late = (file_of(record(tmp_path / str(one), walk(range(one)), "SQLITE3")) for one in (9, 21))
    with closing(sqlite3.connect(early)) as recorder:
        recorder.executescript(
            f"PRAGMA journal_mode = WAL; ATTACH '{late}' AS late;"
            "INSERT INTO messages SELECT * FROM late.messages WHERE id > 9"
        )
        shutil.copytree(early.parent, tmp_path / "cut")
    assert heard(tmp_path / "cut") == HEARD


def test_a_bases_account_of_its_commands_covers_the_time_before_it(tmp_path):
    messages = []
    for second, speed in enumerate([0, 0, 0.3, 0.2, 0.1, 0]):
        account = geometry.TwistStamped(twist=geometry.Twist(linear=geometry.Vector3(x=float(speed))))
        account.header.stamp.sec = 100 + second
        messages += [("/ada/cmd_vel_out", second - 0.01, account), *walk([second])]
    rows = read_rows(record(tmp_path / "bag", messages))
    speeds = {row.packet.time - 100: round(row.command[0], 3) for row in rows if row.command}
    assert speeds == {3: 0.2, 4: 0.1, 5: 0}


def test_a_cut_database_is_read_although_the_pages_that_list_its_rows_are_lost(tmp_path):
    messages = walk()
    for _, _, message in messages:
        message.header.frame_id = "x" * 200
    file = file_of(record(tmp_path / "bag", [one for one in messages for _ in range(10)], "SQLITE3"))
    with closing(sqlite3.connect(file)) as database:  # with small pages, the tree soon has three levels
        rows = database.execute("SELECT * FROM messages").fetchall()
        database.executescript("DELETE FROM messages; PRAGMA page_size = 512; VACUUM")
        with database:
            database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", rows)
    whole, content = heard(file), file.read_bytes()
    for share in (0.3, 0.6, 0.9):
        file.write_bytes(content[: int(share * len(content))])
        found = heard(file)
        assert found == whole[: len(found)]
        assert len(found) > (share - 0.15) * len(whole)
