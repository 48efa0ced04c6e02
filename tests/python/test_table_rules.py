"""The roles of a table's columns, and the habits of laboratories."""

import lowland
import numpy as np
import pytest
from numpy.testing import assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::lowland.MapWarning")
GAP = np.nan


@pytest.fixture
def table(tmp_path):
    def read(text, **options):
        (path := tmp_path / "table.csv").write_text(text)
        return lowland.read(path, **options)

    return read


def compared(files):
    return files._open().rows.schema["column_names"]


@pytest.mark.parametrize(
    ("carried", "data"),
    [
        ("SampleNo,Easting (m),Northing (m),Elevation", "Cu,Zn"),
        ("ID,XCOO,YCOO,ELEV", "Ag,Y,Zn"),
        ("x,y", "cadmium,copper,dist"),
        ("mE,mN,mRL", "Mn,Cu"),
        ("Lab Number,LAT83,LONG83,Altitude_m", "a,b"),
        ("East_MGA_Z50,North_MGA_Z50,Batch", "Cu,Zn"),
        ("DHID,SAMPFROM,SAMPTO,Interval", "Au,Ag"),
        ("Well,MD,TVD,BS,Facies", "GR,RHOB"),
        ("Reading #,Cu Error,Zn +/-", "Cu,Zn"),
        ("", "x,y,z"),
        ("", "x,y,z,w"),
        ("", "x1,y1,x2,y2"),
        ("", "X,Sr,Y,Zr"),
        ("", "latitude,longitude"),
        ("", "north,south,east,west"),
        ("", "year,bill_depth_mm,height"),
    ],
)
def test_places_and_bookkeeping_are_not_compared(table, carried, data):
    names = f"{carried},{data}".strip(",")
    rows = np.random.default_rng(0).integers(1, 80, (6, names.count(",") + 1))
    assert compared(table("\n".join([names, *(",".join(map(str, row)) for row in rows)]))) == data.split(",")


def test_the_y_beside_x_is_a_place_and_the_other_is_yttrium(table):
    assert_array_equal(table("X,Y,Sr,Y,Zr\n1,2,3,4,5\n6,7,8,9,10\n"), [[3, 4, 5], [8, 9, 10]])


def test_the_user_has_the_last_word(table):
    text = "East,North,Depth,Cu,Zn,Pb\n1,2,3,4,5,6\n7,8,9,1,2,3\n"
    assert compared(table(text, columns=["Depth", "Cu"])) == ["Depth", "Cu"]
    assert compared(table(text, exclude="Zn")) == ["Cu", "Pb"]
    assert "Places carried along but not compared (columns changes this): East, North, Depth." in table(text).info()


@pytest.mark.parametrize(
    "heading",
    [
        "Report 7\n\nAnalyte,Ag,As\nUnit Symbol,ppm,ppm\nDetection Limit,0.5,4\nAnalysis Method,AR-ICP,AR-MS\n",
        "Method,ICP,INAA\nLOD,0.5,4\nSample,Ag,As\n",
        ",ME-MS41,ME-MS41\nSAMPLE,Ag,As\nDESCRIPTION,ppm,ppm\n,0.5,4\n",
        "Sample,Ag,As\nUNITS,ppm,ppm\nUpper limit,100,900\nDL,<0.5,<4\n",
    ],
)
def test_a_certificate_s_rows_are_no_samples_but_give_the_limits(table, heading):
    values = table(heading + "A1,<LOD,BLD\nA2,3,9\nA3,2,n.d.\nA4,1,8\n")
    assert_array_equal(values, [[0.25, 2], [3, 9], [2, 2], [1, 8]])


@pytest.mark.parametrize(
    ("name", "cells", "values"),
    [
        ("Cu", "BDL;< lod;N.D.;3;0,8", [0.4, 0.4, 0.4, 3, 0.8]),
        ("Cu", "<0,5;>100;1,5*;2 J;4 U", [0.25, 100, 1.5, 2, 2]),
        ("Cu", "-0,5;-0,5;-2;-9999;-99;7", [0.25, 0.25, 1, GAP, GAP, 7]),
        ("Gold g/t", "-0,01;-0,01;-5555;3", [0.005, 0.005, GAP, 3]),
        ("Cu", "-0,31;-1,27;0,4;5", [-0.31, -1.27, 0.4, 5]),
        ("Cu", "-0,3;1;5", [-0.3, 1, 5]),
        ("d13C", "-5;-5;2;n.d.;bdl", [-5, -5, 2, GAP, GAP]),
        ("log_Cu", "-1;-1;2", [-1, -1, 2]),
        ("SP", "-20;-20;-999,25;4", [-20, -20, GAP, 4]),
        ("Anomaly", "-999;-840;300", [-999, -840, 300]),
    ],
)
def test_what_stands_in_for_a_number(table, name, cells, values):
    text = f"Zn;{name}\n" + "".join(f"{row + 1},5;{cell}\n" for row, cell in enumerate(cells.split(";")))
    assert_array_equal(np.asarray(table(text))[:, 1], values)


def test_a_code_that_occurs_once_follows_the_other_columns(table):
    files = table("Ag,As,Re\n-0.1,-2,-0.01\n-0.1,5*,-0.1\n3,6,-0.01\n")
    assert_array_equal(files, [[0.05, 1, 0.005], [0.05, 5, 0.05], [3, 6, 0.005]])
    assert "flag, such as 1.5*, were read without it, in As (1)" in files.info()


def test_a_logger_s_own_null_is_found(table):
    files = table("GR,SP\n" + "".join(f"{-2324.28 if row < 4 else 50 + row},{2 * row - 20}\n" for row in range(40)))
    assert_array_equal(np.isnan(np.asarray(files)).sum(axis=0), [4, 0])


def test_rows_of_zeros_were_not_analysed(table):
    text = "Si,Al,Fe,Mg,Ca\n1,2,3,4,0\n46,0,0,0,0\n"
    assert np.isfinite(np.asarray(table(text))).all()
    assert_array_equal(np.isnan(np.asarray(table(text + "0,0,0,0,0\n"))).sum(axis=1), [0, 5, 5])
    assert np.isfinite(np.asarray(table(text + "0,0,0,0,0\n", keep_zeros=True))).all()


def test_a_long_table_is_read_in_parts_as_a_short_one_is_whole(table):
    note = '"' + "two; lines\n" * 40 + '"'
    lines = [f"S{row};{row},5;{row % 7 + 1},250;{note}" for row in range(30_000)]
    lines[20_000:20_000] = ["name;Cu;Zn;note", "# a remark"]
    text = "\n".join(["Survey", "name;Cu;Zn;note", *lines, "Total;1;2;"])
    assert len(text) > 3 << 22
    assert_array_equal(table(text), np.c_[np.arange(30_000) + 0.5, np.arange(30_000) % 7 + 1.25])
    with pytest.raises(lowland.InputError, match=f"line {3 + 41 * 29_999 + 2} has"):
        table(text.replace("29999,5", "much"))
