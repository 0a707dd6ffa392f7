import pytest

from lc_core.errors import InputError
from lc_core.tables import TableKind, read_table
from lc_core.tables.blocks import BLOCK_ROWS
from lc_core.tables.robot_names import known_spelling
from lc_sim.trips import read_trips

POSITIONS = TableKind("positions", ("robot", "x"), ("name",))


def rows_in(folder, lines):
    (folder / "table").write_text("robot,x,name\n" + "\n".join(lines), encoding="utf-8")
    return list(read_table(folder / "table", POSITIONS))


@pytest.mark.parametrize("odd", ["WALK 1", "Walk  1", "walk1", "walk\xa01", "walk 1\u200b"])
@pytest.mark.parametrize("place", [0, BLOCK_ROWS - 1, BLOCK_ROWS, 3 * BLOCK_ROWS - 1])
def test_a_robot_has_one_name_whichever_row_spells_it_oddly(tmp_path, caplog, odd, place):
    expected = ["walk 2"] * place + ["walk 1"] * 3 + ["walk 2"] * BLOCK_ROWS
    names = [*expected[:place], odd, *expected[place + 1 :]]
    assert [row.text("robot") for row in rows_in(tmp_path, [f"{name},1," for name in names])] == expected
    assert f"line {place + 2}: the robot {odd!r} is taken for 'walk 1'" in caplog.text


def test_a_robot_cannot_have_two_trips_by_two_spellings(tmp_path):
    (tmp_path / "trips").write_text("robot,x,y,theta,goal\nada,1,1,0,door\nADA,2,2,0,door\n")
    with pytest.raises(InputError, match="line 3: the robot 'ada' already has a trip on line 2"):
        read_trips(tmp_path / "trips")


def test_a_name_takes_a_known_spelling_unless_it_is_known_itself():
    assert [known_spelling(name, ["Ada", "ada", "bo"]) for name in ("ada", "B o", "cy")] == [
        "ada",
        "bo",
        "cy",
    ]


def test_lines_are_counted_across_blocks_blanks_and_cells_of_several_lines(tmp_path):
    plain = ["a,1,"] * BLOCK_ROWS
    rows = rows_in(tmp_path, [*plain, 'a,2,"one\ntwo"', "", *plain, "a,3,"])
    assert [row.line for row in rows if row.text("x") != "1"] == [BLOCK_ROWS + 2, 2 * BLOCK_ROWS + 5]
