"""The files of R, MATLAB, SPSS and pandas, and tables in JSON."""

import decimal
import gzip
import io
import json
import lzma
import os
import pickle
import struct
import subprocess
import sys
import tempfile
import uuid
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from invented_prices import assert_closes, calendar, closes
from r_objects import data_frame, days, fitted_model, matrix, r, rds, seconds, sequence, workspace
from scipy.io import savemat

from mdh_core.data.files import limits
from mdh_core.data.files.containers import isolation, matlab, r_data, typed
from mdh_core.data.read import read_table
from mdh_core.errors import InputError

DATES, CLOSES = calendar(), np.asarray(closes())
ROWS = len(DATES)
FRAME = pd.DataFrame({"Open": closes(seed=9), "Close": CLOSES}, index=DATES.rename("Date"))
TEXTS = list(DATES.strftime("%Y-%m-%d"))
DATENUMS = seconds(DATES) / 86_400 + 719_529
UNIX = seconds(DATES).astype(int).tolist()
RECORDS = [{"date": day, "close": close} for day, close in zip(TEXTS, CLOSES, strict=True)]
PAIRS = [list(record.values()) for record in RECORDS]


@pytest.fixture
def here(monkeypatch):
    """Read in this process, which spares a second for each file."""

    def read(*task):
        if isinstance(outcome := isolation.attempt(*task), InputError):
            raise outcome
        return outcome

    for module in (matlab, r_data, typed):
        monkeypatch.setattr(module, "read_isolated", read)


def mat(options=None, **variables):
    file = io.BytesIO()
    savemat(file, variables, **options or {"do_compression": True})
    return file.getvalue()


def sav(frame, **options):
    import pyreadstat

    with tempfile.TemporaryDirectory() as folder:
        pyreadstat.write_sav(frame, path := Path(folder, "a.sav"), **options)
        return path.read_bytes()


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def dta(frame, **options):
    frame.to_stata(file := io.BytesIO(), write_index=False, **options)
    return file.getvalue()


def js(document):
    return json.dumps(document).encode()


def posix(zone, written_as):
    return r(seconds(DATES.tz_localize(zone)), class_=["POSIXct", "POSIXt"], tzone=written_as)


def xts(frame):
    return matrix(frame, class_=["xts", "zoo"], index=r(seconds(frame.index), tzone="UTC", tclass="Date"))


R_FRAME = data_frame({"when": days(DATES), "Close": CLOSES}, ROWS)
SPSS_DATES = seconds(DATES) + 12_219_379_200
FILES = {
    "R data frame": lambda: rds(R_FRAME),
    "R, xz": lambda: rds(R_FRAME, lzma.compress),
    "R, not compressed": lambda: rds(R_FRAME, bytes),
    "R tibble with times": lambda: rds(
        data_frame({"t": posix("Asia/Tokyo", "Asia/Tokyo"), "Close": CLOSES}, ROWS, ["tbl", "data.frame"])
    ),
    **{
        f"R times of a computer in {zone}": lambda zone=zone: rds(
            data_frame({"t": posix(zone, ""), "Close": CLOSES}, ROWS)
        )
        for zone in ("Europe/Berlin", "Asia/Tokyo")
    },
    "R row names": lambda: rds(data_frame({"Close": CLOSES}, TEXTS)),
    "R dates as a factor": lambda: rds(
        data_frame({"d": r(list(range(1, ROWS + 1)), levels=TEXTS, class_="factor"), "Close": CLOSES}, ROWS)
    ),
    "R named vector": lambda: rds(r(CLOSES, names=TEXTS)),
    "R xts": lambda: rds(xts(FRAME.add_prefix("AB."))),
    "R zoo": lambda: rds(r(CLOSES, index=days(DATES), class_="zoo")),
    "R list": lambda: rds(r({"note": "mine", "day": days(DATES), "price": CLOSES})),
    "R list with no names": lambda: rds(r([r("mine"), r([1]), r([2]), R_FRAME])),
    "R workspace": lambda: workspace(
        {".Random.seed": list(range(626)), "n": [3], "noise": np.arange(99.0) ** 2, "prices": R_FRAME}
    ),
    "R workspace with a model": lambda: workspace({"fit": fitted_model(), "prices": R_FRAME}),
    "MATLAB vectors": lambda: mat(t=DATENUMS, price=CLOSES, n=3, title="mine"),
    "MATLAB version 4": lambda: mat({"format": "4"}, t=DATENUMS, price=CLOSES),
    "MATLAB matrix": lambda: mat(prices=np.c_[DATENUMS, CLOSES]),
    "MATLAB matrix of rows": lambda: mat(prices=np.c_[DATENUMS, CLOSES].T),
    "MATLAB matrix with names": lambda: mat(
        dates=DATENUMS, data=FRAME.to_numpy(), names=np.array(["Open", "Close"], object)
    ),
    "MATLAB struct": lambda: mat(s={"about": {"n": 1}, "dates": np.array(TEXTS, object), "close": CLOSES}),
    "MATLAB struct array": lambda: mat(
        s=np.array(list(zip(DATENUMS, CLOSES, strict=True)), [("date", "O"), ("close", "O")])
    ),
    "MATLAB cells": lambda: mat(raw=np.array([["Date", "Close"], *PAIRS], object)),
    "SPSS": lambda: sav(FRAME.reset_index()),
    "SPSS, compressed, with labels": lambda: sav(
        pd.DataFrame({"d": SPSS_DATES, "VAR1": FRAME["Open"].to_numpy(), "VAR2": CLOSES}),
        variable_format={"d": "EDATE10"},
        column_labels={"VAR1": "Open", "VAR2": "Close"},
        compress=True,
    ),
    **{
        f"JSON {orient} {dates}": lambda orient=orient, dates=dates: FRAME.to_json(
            orient=orient, date_format=dates
        ).encode()
        for orient in ("columns", "index", "split")
        for dates in ("iso", "epoch")
    },
    **{
        f"JSON {orient} with row numbers": lambda orient=orient: (
            FRAME.reset_index().to_json(orient=orient, date_format="iso").encode()
        )
        for orient in ("columns", "index", "split", "records", "table")
    },
    "JSON sorted as text": lambda: json.dumps(
        {
            "date": {str(i): day for i, day in enumerate(TEXTS)},
            "close": {str(i): close for i, close in enumerate(CLOSES)},
        },
        sort_keys=True,
    ).encode(),
    "JSON lines": lambda: b"\n".join(map(js, RECORDS)),
    "JSON in UTF-16 and gzip": lambda: gzip.compress(json.dumps(RECORDS).encode("utf-16")),
    "JSON columns": lambda: js({"date": TEXTS, "close": CLOSES.tolist()}),
    "JSON mapping": lambda: js(dict(PAIRS)),
    "JSON rows under headings": lambda: js([["Date", "Close"], *PAIRS]),
    "JSON after a page count": lambda: js(
        [{"page": 1, "pages": 1}, [{"id": {"x": "A"}, **one} for one in RECORDS]]
    ),
    "JSON records in a reply": lambda: js(
        {"count": 9, "tags": [1, 2], "result": {"symbol": "A", "rows": RECORDS}}
    ),
    "JSON fields by date": lambda: js(
        {
            "Meta": {"1. Symbol": "A"},
            "Series": {day: {"1. open": "1", "4. close": str(c)} for day, c in PAIRS[::-1]},
        }
    ),
    "JSON named rows": lambda: js({"dataset": {"column_names": ["Date", "Close"], "data": PAIRS}}),
    "JSON pairs": lambda: js(
        {
            name: [[1000 * at, k * c] for at, c in zip(UNIX, CLOSES, strict=True)]
            for k, name in enumerate(["prices", "caps"], 1)
        }
    ),
    "JSON chart": lambda: js(
        {
            "chart": {
                "result": [
                    {"meta": {"ranges": ["1d"]}, "timestamp": UNIX, "in": {"quote": [FRAME.to_dict("list")]}}
                ]
            }
        }
    ),
    "Parquet with odd columns": lambda: parquet(
        id=pa.array([uuid.UUID(int=7**40 + i).bytes for i in range(ROWS)], pa.uuid()),
        raw=pa.array([json.dumps({"a": i}) for i in range(ROWS)], getattr(pa, "json_", pa.string)()),
        blob=[b"\xff"] * ROWS,
        tags=[[1, 2]] * ROWS,
        nested=[{"a": 1}] * ROWS,
        nothing=pa.nulls(ROWS),
        flag=pa.array([1] * ROWS, pa.int8()).cast(pa.bool8()),
        kind=pa.array(["a"] * ROWS).dictionary_encode(),
        date=DATES.date,
        close=[decimal.Decimal(str(close)) for close in CLOSES],
    ),
    "Parquet with intervals": lambda: FRAME.assign(bin=pd.cut(CLOSES, 3).astype("interval")).to_parquet(),
}


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("name", FILES)
def test_dates_and_closes(name, here):
    assert_closes(read_table(FILES[name]()))


@pytest.mark.parametrize("name", ["R xts", "MATLAB struct", "SPSS"])
def test_in_a_process_of_its_own(name):
    assert_closes(read_table(FILES[name]()))


@pytest.mark.parametrize(
    "content",
    [
        rds(r(CLOSES)),
        rds(r(CLOSES, tsp=[1991.5, 1991.5 + (ROWS - 1) / 260, 260.0], class_="ts")),
        mat(x=CLOSES),
        js(list(CLOSES)),
    ],
    ids=["R", "R ts with no calendar", "MATLAB", "JSON"],
)
def test_a_bare_vector(content, here):
    frame = read_table(content).frame
    assert isinstance(frame.index, pd.RangeIndex)
    np.testing.assert_array_equal(frame.to_numpy(), CLOSES[:, None])


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize(("frequency", "step"), [(12, "MS"), (4, "QS"), (1, "YS")])
def test_months_quarters_and_years(frequency, step, here):
    dates = pd.date_range("1949-07-01", periods=40, freq=step)
    times = dates.year + (dates.month - 1) / 12
    frame = FRAME[:40].set_axis(dates)
    files = [
        rds(matrix(frame, tsp=[times[0], times[-1], float(frequency)], class_=["mts", "ts"])),
        rds(matrix(frame, index=r(times.to_numpy(), class_="yearmon"), class_="zoo")),
        sav(frame.assign(d=seconds(dates) + 12_219_379_200), variable_format={"d": "MOYR8"}),
        frame.to_json(date_format="epoch").encode(),
    ]
    for file in files:
        pd.testing.assert_frame_equal(
            read_table(file).frame, frame, check_names=False, check_freq=False, check_index_type=False
        )


def test_stacked_markets_under_codes(here):
    codes, values = [1] * ROWS + [2] * ROWS, np.r_[CLOSES, 2 * CLOSES]
    twice = DATES.append(DATES)
    files = [
        rds(
            data_frame(
                {"Date": days(twice), "m": r(codes, levels=["UK", "US"], class_="factor"), "Close": values},
                2 * ROWS,
            )
        ),
        dta(
            pd.DataFrame({"Date": twice, "m": codes, "Close": values}), value_labels={"m": {1: "UK", 2: "US"}}
        ),
        sav(
            pd.DataFrame({"Date": twice, "m": codes, "Close": values}),
            variable_value_labels={"m": {1: "UK", 2: "US"}},
        ),
    ]
    for file in files:
        frame = read_table(file).frame
        assert [name[-2:] for name in frame] == ["UK", "US"]
        np.testing.assert_array_equal(frame.iloc[:, 1], 2 * CLOSES)


@pytest.mark.parametrize(
    "content",
    [
        workspace({"UK": xts(FRAME), "US": xts(2 * FRAME)}),
        mat(UK={"d": DATENUMS, "Close": CLOSES}, US={"d": DATENUMS, "Close": 2 * CLOSES}),
        js(
            [
                {"symbol": name, "rows": [{"date": d, "Close": k * c} for d, c in PAIRS]}
                for k, name in enumerate(["UK", "US"], 1)
            ]
        ),
    ],
    ids=["R", "MATLAB", "JSON"],
)
def test_several_tables_in_a_file_are_like_sheets(content, here):
    assert_closes(read_table(content))
    np.testing.assert_array_equal(read_table(content, sheet=1).frame["Close"], 2 * CLOSES)
    assert list(read_table(content, sheet="all").frame) == ["Close UK", "Close US"]


def test_the_labels_of_variables_are_kept(here):
    stata, labels = io.BytesIO(), {"Close": "Treasury yield"}
    FRAME.to_stata(stata, variable_labels=labels)
    for file in (stata, sav(FRAME.reset_index(), column_labels=labels)):
        assert read_table(file).captions["Close"] == ("Treasury yield",)


def test_missing_values_stay_missing(here):
    values = np.where(np.arange(ROWS) == 5, np.nan, CLOSES)
    frame = FRAME.assign(Close=values)
    for file in (
        rds(xts(frame)),
        mat(t=DATENUMS, Close=values),
        sav(frame.reset_index()),
        frame.to_json(date_format="iso").encode(),
    ):
        np.testing.assert_array_equal(read_table(file).frame["Close"], values)


def test_periods_in_parquet_are_dates_in_a_fresh_process(tmp_path):
    """pyarrow knows pandas' periods only once a Parquet file has been written."""
    for frequency in ("D", "M", "Q-MAR"):
        FRAME.set_axis(pd.period_range("2020-01-01", periods=ROWS, freq=frequency)).to_parquet(
            tmp_path / frequency
        )
    code = (
        "import sys, mdh_core; print(*(mdh_core.read_table(f).frame.index[1].date() for f in sys.argv[1:]))"
    )
    paths = [tmp_path / name for name in ("D", "M", "Q-MAR")]
    said = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True, check=True)
    assert said.stdout.split() == ["2020-01-02", "2020-02-01", "2020-04-01"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: rds(R_FRAME, bytes)[:700], "R file is .*damaged"),
        (lambda: rds(r({"coefficients": CLOSES}, class_="lm")), "holds no data frame"),
        (lambda: rds(sequence(2**31 - 1)), "50,000,000 cells"),
        (lambda: rds(sequence(1_002_000)), "1,000,000 rows"),
        (lambda: FILES["MATLAB vectors"]()[:300], "MATLAB file is cut off"),
        (lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
        (lambda: mat(n=3), "no vector or matrix"),
        (lambda: FILES["SPSS"]()[:-100], "SPSS file is cut off"),
        (lambda: js(RECORDS)[:-9], "JSON file is cut off"),
        (lambda: js(list(CLOSES))[:-9], "JSON file is cut off"),
        (lambda: b"[" + b"{}," * 3_000_001, "3,000,000 records"),
        (lambda: mat(x=np.zeros((12, 100_000))), "2,000 columns"),
        (lambda: b"X\n" + struct.pack(">5i", 2, 0, 0, 16, 5_000_000), "1,000,000 rows"),
        (lambda: b"[" * 100_000, "JSON file is cut off"),
        (lambda: b"[]", "no table"),
        (lambda: js({"error": "Invalid API key"}), "Invalid API key"),
        (lambda: js({"format": "mdh-lab-analysis", "data": RECORDS}), "Open a saved analysis"),
        (lambda: js({"dimension": {}, "value": list(CLOSES)}), "JSON-stat"),
        (lambda: js([{f"c{i}": i} for i in range(2100)]), "2,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_by_name(content, cause, here):
    with pytest.raises(InputError, match=cause):
        read_table(content())


@pytest.mark.parametrize("name", ["R data frame", "MATLAB vectors", "SPSS, compressed, with labels"])
def test_the_unpacked_size_is_capped(name, here, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 500)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(FILES[name]())


def test_stata_keeps_labelled_codes_that_are_the_series_and_drops_refusals():
    frame = pd.DataFrame(
        {"Date": DATES, "hit": np.arange(ROWS) % 7 // 6, "pay": np.r_[-8, 100 + np.arange(1, ROWS) ** 2]}
    )
    table = read_table(dta(frame, value_labels={"hit": {0: "no", 1: "yes"}, "pay": {-8: "Refused"}}))
    np.testing.assert_array_equal(table.frame, frame[["hit", "pay"]].replace(-8, np.nan))
    assert "'Refused'" in " ".join(table.notes)


@pytest.mark.parametrize(
    ("kind", "step"), [("yearmonth", "MS"), ("yearquarter", "QS"), ("yearweek", "W-MON")]
)
def test_the_periods_of_a_tsibble_count_days(kind, step, here):
    dates = pd.date_range("1965", periods=ROWS, freq=step)
    periods = r(seconds(dates) / 86_400, class_=[kind, "vctrs_vctr"])
    assert list(read_table(rds(data_frame({"t": periods, "Close": CLOSES}, ROWS))).frame.index) == list(dates)


@pytest.mark.parametrize("zone", ["Europe/London", "Asia/Kolkata", "Pacific/Auckland", "America/Chicago"])
@pytest.mark.parametrize(("step", "hour"), [("D", 0), ("ME", 0), ("YS", 0), ("B", 16)])
def test_r_times_with_no_zone_keep_their_day(zone, step, hour, here):
    dates = pd.date_range("2009-03-01", periods=ROWS // 4, freq=step)
    times = r(seconds((dates + pd.Timedelta(hours=hour)).tz_localize(zone)), class_="POSIXct", tzone="")
    index = read_table(rds(data_frame({"t": times, "Close": CLOSES[: len(dates)]}, len(dates)))).frame.index
    assert list(index.normalize() if hour else index) == list(dates)


def test_a_wide_matrix_is_not_pickled_once_for_each_column():
    frame = pd.DataFrame(np.ones((ROWS, 200)), DATES).add_prefix("S")
    blocks = r_data._blocks(gzip.decompress(rds(xts(frame))))
    assert len(pickle.dumps(blocks)) < 3 * frame.to_numpy().nbytes


def test_too_many_files_are_refused_before_any_is_read():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for number in range(3000):
            archive.writestr(f"{number}.csv", "")
    with pytest.raises(InputError, match="3,000 files to join"):
        read_table(file, member="all")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_names_that_are_not_utf_8(tmp_path):
    paths = [tmp_path / os.fsdecode(name) for name in (b"caf\xe9.csv", b"th\xe9.csv")]
    for path in paths:
        FRAME.to_csv(path)
    assert list(read_table(paths).frame) == ["Close café", "Close thé"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_the_reader_ends_with_its_parent(tmp_path):
    """The reader holds a named pipe open while it hangs, so the pipe's end shows the reader's."""
    os.mkfifo(pipe := tmp_path / "pipe")
    (tmp_path / "hanging.py").write_text(
        "import time\ndef read(name):\n    with open(name, 'w') as held:\n"
        "        time.sleep(60)\n        held.write('alive')\n"
    )
    code = (
        f"import hanging, {isolation.__name__} as i; i.read_isolated(hanging.read, {str(pipe)!r}, 'R file')"
    )
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    with (
        subprocess.Popen([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": paths}) as parent,
        pipe.open() as held,
    ):
        parent.terminate()
        assert held.read() == ""


def crash(_):
    os.abort()


def test_a_library_that_crashes_takes_only_its_own_process():
    with pytest.raises(InputError, match="R file is cut off or damaged"):
        isolation.read_isolated(crash, b"", "R file")
