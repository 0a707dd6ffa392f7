"""The one rule on what an output may replace, tried on every command that writes."""

import os
import shutil
import stat
from contextlib import ExitStack
from pathlib import Path

import pytest

from lc_cli import own_outputs
from lc_cli.commands import place
from lc_core.errors import InputError
from lc_core.files.text import replacing
from lc_mapper.map.file.store import write_map
from lc_sim.trace import live_trace
from support.logs import mac, plain_log
from support.sites import save_floor, site_of, two_rooms

SITE = "floor.yaml --beacons list.csv"
# Each has an output's name, and a command that writes it.
WRITERS = [
    ("out.csv", "place floor.yaml -o {}"),
    ("out.csv", "label list.csv table.csv -o {}"),
    ("out.db", "replay log.csv --beacons list.csv -o {}"),
    ("out.db", f"explore {SITE} --max-observations 20 -o {{}}"),
    ("out.db", "merge map.db other.db -o {}"),
    ("out.csv", f"trial {SITE} --complex map.db --trips trips.csv --trace {{}}"),
    ("out.csv", "export map.db -o {}"),
    ("out.html", "report map.db --map floor.yaml --beacons list.csv -o {}"),
    ("out.svg", f"check {SITE} --coverage 0.1 --plan {{}}"),
]
IDS = [command.split()[0] for _, command in WRITERS]
EDITED = {"label": "list.csv", "merge": "map.db other.db"}


@pytest.fixture(autouse=True)
def _site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    floor = save_floor(two_rooms(), tmp_path)
    assert floor.name == "floor.yaml"
    Path("list.csv").write_text(f"id,x,y,name\n{mac(1)},2,2,door\n{mac(2)},3,2,hall\n")
    Path("table.csv").write_text("number,name\n1,gate\n")
    Path("trips.csv").write_text("robot,x,y,theta,goal\nada,2,3,0,HALL\n")
    plain_log(Path("log.csv"))
    for name in ("map.db", "other.db"):
        write_map(Path(name), site_of((0xC47F00000110, 0xC47F00000210)))


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(("name", "command"), WRITERS, ids=IDS)
def test_only_its_own_untouched_output_is_replaced_unasked(lc, name, command):
    arguments, output = command.format(name).split(), Path(name)
    lc(*arguments)
    lc(*arguments)
    edited = output.read_bytes() + b"checked on Monday\n"
    output.unlink()  # as an editor saves
    output.write_bytes(edited)
    assert "not an untouched output" in lc(*arguments, status=2)
    assert output.read_bytes() == edited
    lc(*arguments, "--force")
    output.chmod(0o444)
    assert "is read-only" in lc(*arguments, status=2)


@pytest.mark.parametrize(("name", "command"), WRITERS, ids=IDS)
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_no_flag_makes_an_input_the_output(lc, name, command, link):
    inputs = [word for word in command.split() if Path(word).is_file()] + ["floor.png"] * (
        "floor.yaml" in command
    )
    for one in inputs:
        if one not in EDITED.get(command.split()[0], ""):
            link(one, name)
            before = contents()
            error = lc(*command.format(name).split(), "--force", status=2)
            assert "is an input" in error or "is a map" in error
            assert contents() == before
            Path(name).unlink()


def test_a_map_keeps_its_log_and_two_outputs_differ(lc):
    Path("map.db-wal").touch()
    assert "is an input" in lc("report", "map.db", "-o", "map.db-wal", "--force", status=2)
    assert "two outputs" in lc("place", "floor.yaml", "-o", "p.png", "--plan", "./p.png", status=2)
    assert "given twice" in lc("merge", "map.db", "../" + Path.cwd().name + "/map.db", "-o", "x.db", status=2)


def test_real_addresses_outlive_a_plain_run_of_place(lc):
    lc("place", "floor.yaml", "-o", "b.csv")
    assert "--force" in lc("export", "map.db", "-o", "b.csv", status=2)
    lc("place", "floor.yaml", "-o", "b.csv", "--range", 3)
    for arguments in (("label", "b.csv", "table.csv"), ("place", "floor.yaml", "--keep", "b.csv")):
        lc(*arguments, "-o", "b.csv")
        assert "--force" in lc("place", "floor.yaml", "-o", "b.csv", status=2)
    lc("place", "floor.yaml", "--keep", "list.csv", "-o", "kept.csv")
    assert "--force" in lc("place", "floor.yaml", "-o", "kept.csv", status=2)
    assert "gate" in Path("b.csv").read_text()


def test_editing_in_place_loses_no_comment_and_no_workbook(lc):
    lc("label", "list.csv", "table.csv", "-o", "list.xlsx")
    assert "is an input" in lc("label", "list.xlsx", "table.csv", "-o", "list.xlsx", "--force", status=2)
    Path("list.csv").write_text(text := Path("list.csv").read_text() + "# the third is behind the sign\n")
    assert "titles or comments" in lc("label", "list.csv", "table.csv", "-o", "list.csv", status=2)
    assert Path("list.csv").read_text() == text


def test_a_map_from_other_inputs_is_kept(lc):
    lc("replay", "log.csv", "-o", "out.db")
    assert "--force" in lc("replay", shutil.copy("log.csv", "second.csv"), "-o", "out.db", status=2)


def test_a_world_that_was_edited_is_kept(lc):
    for _ in range(2):
        lc("world", *SITE.split(), "-o", ".")
    Path("bridge.yaml").write_text("- my own topic\n")
    assert "bridge.yaml exists" in lc("world", *SITE.split(), "-o", ".", status=2)


def test_the_demo_keeps_what_is_in_its_folder(lc):
    Path("demo").mkdir()
    shutil.copy("list.csv", "demo/beacons.csv")
    assert "beacons.csv exists" in lc("demo", "-o", "demo", status=2)


def test_a_file_that_appears_during_the_work_is_kept(lc, monkeypatch):
    def slow(*arguments):
        Path("b.csv").write_text("mine")
        return plan_spots(*arguments)

    plan_spots = place.plan_spots
    monkeypatch.setattr(place, "plan_spots", slow)
    assert "--force" in lc("place", "floor.yaml", "-o", "b.csv", status=2)
    assert Path("b.csv").read_text() == "mine"


def test_an_output_is_known_as_a_copy_and_without_a_home(monkeypatch):
    own_outputs.remember(Path("log.csv"), "lc test")
    copy = Path(shutil.copyfile("log.csv", "copy.csv"))
    assert own_outputs.is_own(copy, "lc test")
    assert not own_outputs.is_own(copy, "lc other")
    monkeypatch.setenv("XDG_STATE_HOME", "list.csv")
    own_outputs.remember(copy, "lc other")
    assert own_outputs.is_own(copy, "lc other") == bool(os.listxattr(copy))


def test_writing_is_atomic_and_keeps_links_and_permissions():
    def fail_midway():
        with replacing(Path("link.csv")) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    Path("link.csv").symlink_to("list.csv")
    Path("list.csv").chmod(0o600)
    before = contents()
    with pytest.raises(KeyboardInterrupt):
        fail_midway()
    assert contents() == before
    with replacing(Path("link.csv")) as scratch:
        scratch.write_text("whole")
    assert (Path("list.csv").read_text(), stat.S_IMODE(Path("list.csv").stat().st_mode)) == ("whole", 0o600)


def test_a_simulator_replaces_nothing_but_a_trace():
    with ExitStack() as stack:
        assert live_trace("t.csv", stack)
        assert live_trace("t.csv", stack)
        for name in ("list.csv", "map.db", "floor.png"):
            with pytest.raises(InputError, match="not a trace"):
                live_trace(name, stack)
