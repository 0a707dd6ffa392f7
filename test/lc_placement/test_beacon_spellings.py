"""A beacon list means the same however people and spreadsheets have written it."""

import gzip
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lc_core.errors import InputError
from lc_core.landmarks import parse_landmark
from lc_core.tables.hints import Hints, hinting
from lc_placement.beacons import Beacon, read_beacons, write_beacons
from lc_placement.relabelling import relabel
from lc_sensing.advertisements import frame_identity
from support.logs import UUID, ibeacon_data, mac

ROWS = [(mac(1), 1.5, 2.25, "#1 Tür"), (mac(2), -7.0, 3.0, "hall, east"), (mac(3), 12.5, 0.75, "")]
EXPECTED = [Beacon(parse_landmark(one), x, y, None, name) for one, x, y, name in ROWS]
UNITS = {"": 1, " (m)": 1, "_cm": 100, " [mm]": 1000}
NAMES = [["id", "MAC", "Mac Address", "Adresse"], ["x", "X", "pos_x"], ["y", "Y Position"], ["name", "Label"]]


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


@settings(max_examples=100)
@given(st.data())
def test_any_mix_of_spellings_reads_the_same(tmp_path_factory, data):
    def pick(options):
        return data.draw(st.sampled_from(list(options)))

    unit, order, header = pick(UNITS), data.draw(st.permutations(range(4))), list(map(pick, NAMES))
    header[1:3] = (name + unit for name in header[1:3])
    spell = pick([str, str.upper, lambda one: one.replace(":", "-")])
    rows = [[spell(one), x * UNITS[unit], y * UNITS[unit], name] for one, x, y, name in ROWS]
    rows = [[row[n] for n in order] for row in [header, *rows]]
    rows.insert(pick([2, 3]), pick([[], ["# to do: the lift"], rows[0]]))
    rows = [*pick([[], [["Beacons of floor 2"], []]]), *rows]
    path, separator, point = tmp_path_factory.mktemp("mix") / "list", pick([*",;\t|", "workbook"]), pick(".,")
    if separator == "workbook":
        save_workbook(path, Cover=[["Project 7"]], Beacons=rows)
    else:
        cells = (
            [one if isinstance(one, str) else str(one).replace(".", point) for one in row] for row in rows
        )
        lines = (separator.join(f'"{one}"' if separator in one else one for one in row) for row in cells)
        content = pick(["\n", "\r\n"]).join(lines).encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        path.write_bytes(pick([bytes, gzip.compress])(content))
    assert read_beacons(path) == EXPECTED


def listed(tmp_path, text, saved_in="utf-8", **hints):
    (tmp_path / "b.csv").write_bytes(text.encode(saved_in))
    with hinting(Hints(**hints)):
        return read_beacons(tmp_path / "b.csv")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Baño", "Salón", "Entrée"]),
        ("cp1251", ["Главный вход в здание", "Коридор на втором этаже", "Склад готовой продукции"]),
        ("cp932", ["にかいのろうか", "キッチンのまど", "げんかんのドア"]),
    ],
)
def test_a_code_page_is_detected(tmp_path, caplog, page, names):
    pytest.importorskip("chardet", reason="chardet is missing")
    text = "id,x,y,name\n" + "".join(f"{mac(n)},1,1,{name}\n" for n, name in enumerate(names))
    assert [beacon.name for beacon in listed(tmp_path, text, page)] == names
    assert f"if {names[0]!r} looks wrong, give --encoding" in caplog.text


def test_a_code_page_can_be_named_and_is_noticed_late_in_a_list(tmp_path):
    assert (
        listed(tmp_path, f"id,x,y,name\n{mac(1)},1,1,Kuchyň", "cp852", encoding="cp852")[0].name == "Kuchyň"
    )
    filler = f"# {'-' * 50_000}\n" * 25
    assert listed(tmp_path, f"id,x,y,name\n{filler}{mac(1)},1,1,Küche", "cp1252")[0].name == "Küche"


def test_a_flag_maps_any_other_column(tmp_path):
    text = f"Kennung;Ost (mm);Nord (mm);x\n{mac(1)};1500;2250;no\n"
    with pytest.raises(InputError, match=r"needs the columns id, x, y; found Kennung, .*missing id, y\. "):
        listed(tmp_path, text)
    (beacon,) = listed(tmp_path, text, columns={"id": "kennung", "x": "Ost (mm)", "y": "3"})
    assert (beacon.x, beacon.y, beacon.other_columns) == (1.5, 2.25, {"x_2": "no"})


def test_a_list_without_a_header(tmp_path):
    text = f"1.5 2.25 {mac(1)}\n3 4 {mac(2)}\n"
    with pytest.raises(InputError, match="seems to have no header"):
        listed(tmp_path, text)
    assert [one.x for one in listed(tmp_path, text, columns={"x": "1", "y": "2", "id": "3"})] == [1.5, 3]


def test_a_running_id_does_not_hide_the_address_nor_pixels_pass_for_metres(tmp_path):
    (beacon,) = listed(tmp_path, f"ID,MAC,x,y,Height (cm)\n17,{mac(1)},1,2,180\n")
    assert (beacon.id, beacon.height, beacon.other_columns["id_2"]) == (EXPECTED[0].id, 1.8, "17")
    with pytest.raises(InputError, match=r"found id, x \(px\), y \(px\); missing x, y"):
        listed(tmp_path, f"id,x (px),y (px)\n{mac(1)},1,2\n")


def test_a_row_that_is_commented_out_is_reported_and_one_cannot_hide_in_quotes(tmp_path, caplog):
    assert len(listed(tmp_path, f"id,x,y\n#{mac(1)},1,2\n{mac(2)},1,2\n")) == 1
    assert "left out line 2: a comment" in caplog.text
    with pytest.raises(InputError, match="line 2: a quotation mark is not closed"):
        listed(tmp_path, f'id,x,y,name\n{mac(1)},1,2,"hall\n{mac(2)},1,2,door\n')
    assert listed(tmp_path, f'id,x,y,note\n{mac(1)},1,2,"two\nlines"\n')[0].other_columns == {
        "note": "two\nlines"
    }


def test_a_failed_formula_is_no_comment_and_a_comment_no_header(tmp_path):
    with pytest.raises(InputError, match="line 2: id: '#REF!' is not a MAC address"):
        listed(tmp_path, f"id,x,y\n#REF!,1,2\n{mac(2)},1,2\n")
    beacons = listed(tmp_path, f"# id x y\n{mac(2)} 1 2\n")
    assert label(tmp_path, beacons, "# Source: stores\nnumber,name\n1,door\n")[1].name == "door"


def test_frames_give_the_ids_that_a_detector_reports(tmp_path):
    ibeacon = frame_identity({0x004C: ibeacon_data(2)[7:]}, {})
    assert listed(tmp_path, f"No.,UUID,Major,Minor,x,y\n1,{UUID.upper()},7,2.0,1,1")[0].id == ibeacon
    both = f"mac,uuid,major,minor,x,y\n{mac(1)},{UUID},7,2,1,1"
    assert [listed(tmp_path, both, by_frame=one)[0].id for one in (False, True)] == [EXPECTED[0].id, ibeacon]
    eddystone = frame_identity({}, {"0000feaa-0000-1000-8000-00805f9b34fb": bytes(2) + bytes(range(16))})
    assert (
        listed(tmp_path, "namespace,instance,x,y\n00010203040506070809,0x0a0b0c0d0e0f,1,1")[0].id == eddystone
    )
    with pytest.raises(InputError, match="line 2: id: the minor '70000' is not a whole number"):
        listed(tmp_path, f"uuid,major,minor,x,y\n{UUID},7,70000,1,1")


def test_workbooks(tmp_path, caplog):
    header = ("id", "x", "y")
    book = save_workbook(tmp_path / "b.xlsx", First=[header, (mac(1), 1, 1)], Second=[header, (mac(2), 2, 2)])
    assert read_beacons(book)[0].x == 1
    assert "read the sheet 'First' and left out 'Second'" in caplog.text
    with hinting(Hints(sheet="second")):
        assert read_beacons(book)[0].x == 2
    with pytest.raises(InputError, match="may have taken it for a number"):
        read_beacons(save_workbook(book, First=[header, (20000000001, 1, 1)]))
    written = [*EXPECTED, Beacon(9, 0, 0, True, "=1+1"), Beacon(10, 0, 0, False, "'=1+1")]
    write_beacons(book, written)
    assert read_beacons(book) == written
    assert {cell.data_type for cell in openpyxl.load_workbook(book).active["E"]} <= {"s", "n", "inlineStr"}


def test_files_past_the_limits_are_refused(tmp_path):
    with (tmp_path / "long.csv").open("w") as file:
        file.write("id,x,y\n")
        file.truncate(33_000_000)
    (tmp_path / "packed.csv").write_bytes(gzip.compress(b"\n" * 33_000_000, 1))
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(101_000_000))
    for name, limit in (("long.csv", 32), ("packed.csv", 32), ("packed.xlsx", 100)):
        with pytest.raises(InputError, match=f"{name}: larger than {limit} MB"):
            read_beacons(tmp_path / name)
    with pytest.raises(InputError, match="line 2: longer than 100,000 characters"):
        listed(tmp_path, "id,x,y\n" + "x" * 200_000)


def label(tmp_path, beacons, table):
    (tmp_path / "t.csv").write_text(table)
    write_beacons(tmp_path / "b.csv", relabel(beacons, tmp_path / "t.csv"))
    return {beacon.x: beacon for beacon in read_beacons(tmp_path / "b.csv")}


PLANNED = "id,x,y\n" + "".join(f"02:00:00:00:00:{n:02},{n},0\n" for n in range(1, 13))


@given(st.permutations(range(12)), st.permutations(range(12)))
@settings(max_examples=10)
def test_sorting_never_moves_an_address(tmp_path_factory, first_order, second_order):
    folder = tmp_path_factory.mktemp("sorted")
    planned = listed(folder, PLANNED)
    once = label(folder, [planned[n] for n in first_order], f"number,id\n2,{mac(2)}\n11,{mac(11)}\n")
    twice = label(folder, [once[n + 1] for n in second_order], f"No.,MAC\n#11,{mac(20)}\n12,{mac(12)}\n")
    assert [twice[x].id for x in (2, 11, 12)] == [parse_landmark(mac(n)) for n in (2, 20, 12)]


def test_a_deleted_row_moves_no_address_either(tmp_path):
    planned = listed(tmp_path, PLANNED)
    assert label(tmp_path, planned[1:], f"number,id\n2,{mac(2)}\n")[2].id == parse_landmark(mac(2))


def test_lists_of_real_addresses(tmp_path, caplog):
    table = "number,name\n1,door\n"
    own = listed(tmp_path, f"Nr,id,x,y\n2,{mac(2)},2,0\n1,{mac(1)},1,0\n")
    assert label(tmp_path, own, table)[1].name == "door"
    assert "rows were counted" not in caplog.text
    assert label(tmp_path, listed(tmp_path, f"id,x,y\n{mac(2)},2,0\n{mac(1)},1,0\n"), table)[2].name == "door"
    assert "rows were counted" in caplog.text
    mixed = listed(tmp_path, f"id,x,y\n02:00:00:00:00:03,3,0\n{mac(2)},2,0\n{mac(1)},1,0\n")
    with pytest.raises(InputError, match="has been sorted"):
        label(tmp_path, mixed, table)


def test_labelling_by_name_and_with_frames(tmp_path):
    named = listed(tmp_path, "id,x,y,name\n02:00:00:00:00:01,1,0,Door\n02:00:00:00:00:02,2,0,Hall\n")
    labelled = label(tmp_path, named, f"name,uuid,major,minor\nhall,{UUID},7,2\n")
    assert (labelled[2].id, labelled[2].name) == (parse_landmark(f"{UUID}:7:2"), "Hall")
    assert labelled[1].id == 0x020000000001


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("elevation", "0.3"),
        ("Alt", "30 cm"),
        ("altitude_mm", "300"),
        ("Height above floor (cm)", "30"),
        ("H [m]", "0.3"),
        ("height (m AGL)", "0.3"),
    ],
)
def test_heights_under_other_names(tmp_path, header, cell):
    assert listed(tmp_path, f"id,x,y,{header}\n{mac(1)},1,2,{cell}\n")[0].height == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("header", "note"),
    [
        ("height (px)", "height (px) is not used, so all beacons are taken to hang at 2.5 m"),
        ("Floor", "Floor has several values (1, 2), but all beacons are taken to be on this floor"),
        ("enabled", "columns that are not used: enabled"),
    ],
)
def test_no_column_is_dropped_in_silence(tmp_path, caplog, header, note):
    caplog.set_level("INFO")
    listed(tmp_path, f"id,x,y,{header}\n{mac(1)},1,2,1\n{mac(2)},3,2,2\n")
    assert note in caplog.text


def test_messages_call_a_column_what_the_list_calls_it(tmp_path):
    (beacon,) = listed(tmp_path, f"id,x,y,Altitude\n{mac(1)},1,2,312\n")
    with pytest.raises(InputError, match="an Altitude of '312', which is not a height"):
        _ = beacon.height
    with pytest.raises(InputError, match="Easting is 'here', not a number"):
        listed(tmp_path, f"id,Easting,y\n{mac(1)},here,2\n")
