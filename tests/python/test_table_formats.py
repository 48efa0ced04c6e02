"""Well logs, survey files, GIS layers, Parquet and seismic traces."""

import datetime
import decimal
import json
import struct
import subprocess

import lowland
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::lowland.MapWarning")
GAP = np.nan


def saved(path, text):
    path.write_text(text)
    return path


def las(values, curves="DEPT.M GR.GAPI RHOB.G/C3", wrap="NO", well="W 1"):
    listed = "".join(f" {curve}  : a curve, at 12:30\n" for curve in curves.split())
    return (
        f"# a remark\n~Version\nVERS. 2.0 : LAS\nWRAP. {wrap} :\n~Well\nSTOP.M 11 :\nSTEP.M 0.5 :\nNULL. -1.5 :\n"
        f"WELL. {well} : Well\n~Curve\n{listed}~Other\nSee 1.5: notes\n~A DEPT GR\n{values}"
    )


@pytest.mark.parametrize(
    "text",
    [
        las("10 80 2.3\n10.5 -1.50 2.4\n11 -7.5 2.5\n"),
        las("10\n80\n2.3\n10.5\n-1.5 2.4\n11\n -7.5 2.5\n", wrap="YES"),
        las("10.0 80 2.3\n# rerun\n10.50-1.5000 2.4\n11.0-7.5 2.5\n").replace("\n", "\r\n"),
    ],
)
def test_a_well_log(tmp_path, text):
    files = lowland.read(saved(tmp_path / "well.LAS", text))
    assert_array_equal(files, [[80, 2.3], [GAP, 2.4], [-7.5, 2.5]])
    assert "Columns used: GR, RHOB." in files.info()
    assert "Warning" not in files.info()


def test_a_log_that_is_cut_short(tmp_path):
    with pytest.raises(lowland.InputError, match="has 2 values for the 3 curves"):
        lowland.read(saved(tmp_path / "a.las", las("10 80 2.3\n10.5 70")))
    assert "may be cut short" in lowland.read(saved(tmp_path / "b.las", las("1 80 2.3\n1.5 70 2\n"))).info()


def test_several_wells_share_their_curves(tmp_path):
    saved(tmp_path / "w2.las", las("11 80 2.3\n"))
    saved(tmp_path / "w10.las", las("36 2500 3 60\n", "DEPTH.FT DEN.K/M3 PEF.B/E gr.API", well="W 10"))
    for files in (lowland.read(tmp_path), lowland.read([tmp_path / "w2.las", tmp_path / "w10.las"])):
        assert_array_equal(files, [[80, 2.3, GAP], [60, 2.5, 3]])
        assert all(words in files.info() for words in ("W 1, W 10", "DEN of W 10 as RHOB", "PEF (1 of 2)"))


@pytest.mark.parametrize(
    "text",
    [
        "/ Survey of a block\n/ X Y MAG K\n/ = = = =\n//Flight 3\nLine 10\n1 2 -3 *\nTie 20\n5 6 7 8\n",
        "/X,Y,MAG,K\nLINE10\n1, 2, -3, *\n5, 6, 7, 8\n",
        "Bench 3\n4 1 1 1\nX\nY\nmagnetic field\nK\n1 2 -3 -1.0e21\n5 6 7 8\n",
        "\n4\nEast\nNorth\nMAG\nK\n1\t2\t-3\t-999\n5\t6\t7\t8\n",
    ],
)
def test_geosoft_and_gslib(tmp_path, text):
    assert_array_equal(lowland.read(saved(tmp_path / "survey.dat", text)), [[-3, GAP], [7, 8]])
    with pytest.raises(lowland.InputError, match="3 values, and there are 4 columns"):
        lowland.read(saved(tmp_path / "survey.dat", text + "1 2 3\n"))


@pytest.mark.parametrize("name", ["soil.gpkg", "soil.shp", "soil.geojson"])
def test_the_attributes_of_a_layer(tmp_path, name):
    source = saved(tmp_path / "s.csv", "a,b,SAMPLE_NO,Cu,Zn\n400000,5800000,7,1.25,\n400100,5800000,8,<2,3\n")
    options = "-oo X_POSSIBLE_NAMES=a -oo Y_POSSIBLE_NAMES=b -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES"
    subprocess.run(["ogr2ogr", "-a_srs", "EPSG:32633", *options.split(), tmp_path / name, source], check=True)
    files = lowland.read(tmp_path / name)
    assert_array_equal(files, [[1.25, GAP], [1, 3]])
    assert "UTM zone 33N" in files.info()


def many_types(rows):
    random = np.random.default_rng(0)
    real, whole, gaps = random.normal(size=rows), random.integers(-(2**40), 2**40, rows), random.random(rows) < 0.2
    columns = {
        "real": pa.array(real, mask=gaps),
        "single": pa.array((whole % 64 / 8).astype(np.float32)),
        "whole": pa.array(whole),
        "unsigned": pa.array((whole % 2**32).astype(np.uint32)),
        "exact": pa.array([decimal.Decimal(int(n % 2000 - 900)) / 100 for n in whole], pa.decimal128(20, 2)),
        "text": pa.array([f"{n % 1000}.5" for n in whole], mask=gaps),
        "nested": pa.array([{"inner": int(n % 9)} for n in whole], mask=pa.array(gaps)),
        "lists": pa.array([[1, 2]] * rows),
        "day": pa.array([datetime.date(2020, 2, 29)] * rows),
        "moment": pa.array([datetime.datetime(1969, 12, 31, 23, 59, 58)] * rows),
        "flag": pa.array(gaps),
    }
    values = np.c_[
        real, whole % 64 / 8, whole, whole % 2**32, (whole % 2000 - 900) / 100, whole % 1000 + 0.5, whole % 9
    ]
    values[np.ix_(gaps, [0, 5, 6])] = GAP
    return pa.table(columns), values


DELTAS = {"real": "BYTE_STREAM_SPLIT", "whole": "DELTA_BINARY_PACKED", "unsigned": "DELTA_BINARY_PACKED"}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compression": "zstd", "data_page_version": "2.0", "row_group_size": 700},
        {"compression": "gzip", "use_dictionary": False, "data_page_size": 500},
        {"compression": "lz4", "dictionary_pagesize_limit": 300, "use_deprecated_int96_timestamps": True},
        {"compression": "none", "use_dictionary": False, "column_encoding": DELTAS | {"text": "DELTA_BYTE_ARRAY"}},
        {"use_dictionary": False, "column_encoding": {"text": "DELTA_LENGTH_BYTE_ARRAY"}},
    ],
)
def test_parquet_however_it_was_written(tmp_path, program, options):
    table, values = many_types(2100)
    pq.write_table(table, path := tmp_path / "t.parquet", **options)
    assert_array_equal(lowland.read(path), values)
    program("embed", path, "-o", tmp_path / "run", "-m", "pca", "--no-figures", "--quality", "no")
    assert ",2020-02-29,1969-12-31 23:59:58,false\n" in (tmp_path / "run/embedding.csv").read_text()


def test_a_long_parquet_file_comes_in_parts(tmp_path):
    values = np.random.default_rng(0).integers(100, size=(22_000, 100))
    pq.write_table(pa.table({f"v{c}": column for c, column in enumerate(values.T)}), tmp_path / "t.parquet")
    assert_array_equal(lowland.read(tmp_path / "t.parquet"), values)


def test_geoparquet_has_points(tmp_path):
    points = [struct.pack("<BIdd", 1, 1, 15 + row, 52) for row in range(2)]
    geo = json.dumps({"primary_column": "shape", "columns": {"shape": {"encoding": "WKB"}}})
    pq.write_table(pa.table({"shape": points, "Cu": [1, 2]}, metadata={"geo": geo}), tmp_path / "t.parquet")
    assert "point_x and point_y; WGS 84" in lowland.read(tmp_path / "t.parquet").info()


def test_a_damaged_parquet_file_is_refused_or_read_but_never_crashes(tmp_path):
    pq.write_table(many_types(30)[0], path := tmp_path / "t.parquet", store_schema=False)
    whole, random, refusals = path.read_bytes(), np.random.default_rng(0), 0
    for place in random.integers(4, len(whole), 300):
        path.write_bytes(whole[:place] + random.bytes(2) + whole[place + 2 :])
        try:
            lowland.read(path)
        except lowland.InputError:
            refusals += 1
    assert refusals > 30
    path.write_bytes(whole[:-100])
    with pytest.raises(lowland.InputError, match="cut short"):
        lowland.read(path)


@pytest.mark.parametrize(
    ("order", "code", "samples"),
    [
        (">", 1, bytes.fromhex("c276a000 41100000")),
        (">", 5, struct.pack(">2f", -118.625, 1)),
        ("<", 5, struct.pack("<2f", -118.625, 1)),
    ],
)
def test_seismic_traces(tmp_path, order, code, samples):
    heading, trace = bytearray(3600), bytearray(240)
    struct.pack_into(f"{order}3H", heading, 3220, 2, 0, code)
    struct.pack_into(f"{order}2i", trace, 180, 400_000, 5_800_000)
    (path := tmp_path / "line.sgy").write_bytes(heading + (trace + samples) * 3)
    assert_allclose(lowland.read(path), [[-118.625, 1]] * 3)
    assert "x and y" in lowland.read(path).info()
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(lowland.InputError, match="cut short"):
        lowland.read(path)
