"""How soon a small file that holds too much is refused, under a cap of 3 GB (Linux).

Usage: python benchmarks/reader_limits.py [WORD]    only the files whose names hold WORD
"""

import gzip
import io
import resource
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
from scipy.io import savemat

sys.path.extend(str(Path(__file__).parents[1] / "tests" / folder) for folder in ("data", "support"))
import oversized as big
from containers import saved, zipped

CAP = 3 * 2**30
READ = """
import sys, mdh_core as mdh
try:
    print("read", mdh.read_table(sys.argv[1], member="all", sheet="all").frame.shape)
except mdh.InputError as error:
    print(str(error)[:75])
"""


def packed(start: bytes, repeated: bytes, times: int, end: bytes = b"") -> bytes:
    return gzip.compress(start + repeated * times + end, compresslevel=1)


def rds(kind: int, item: bytes, times: int) -> bytes:
    return packed(b"X\n" + struct.pack(">5i", 2, 0x40300, 0x20300, kind, times), item, times)


def mat(**variables: np.ndarray) -> bytes:
    savemat(file := io.BytesIO(), variables, do_compression=True)
    return file.getvalue()


def archive(files: int, rows: int = 3, columns: int = 1) -> bytes:
    """Of CSV files that share no date."""
    return zipped({f"m{at}.csv": big.csv(rows, columns, start=at * rows) for at in range(files)})


def parquet(text: str, rows: int, **options: Any) -> bytes:
    table = pa.table({"a": pa.DictionaryArray.from_arrays(np.zeros(rows, "i4"), [text])})
    return saved(lambda file: pq.write_table(table, file, store_schema=False, **options))


def spss(frame: pd.DataFrame, **options: Any) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        pyreadstat.write_sav(frame, path := Path(folder, "a.sav"), compress=True, **options)
        return path.read_bytes()


def ones(rows: int, columns: int = 1) -> pd.DataFrame:
    return pd.DataFrame(np.ones((rows, columns), "i1")).add_prefix("x")


LONG = "x" * 20_000
FILES = {
    "JSON, 9 million records": lambda: packed(b"[", b'{"a":1.5,"b":2},', 9_000_000, b"{}]"),
    "JSON, 2.9 million records": lambda: packed(b"[", b'{"a":1.5,"b":2,"c":3},', 2_900_000, b"{}]"),
    "JSON, 11 million numbers": lambda: packed(b"[", b"1.5,", 11_000_000, b"1]"),
    "JSON lines, 2.9 million": lambda: packed(b"", b'{"a":1.5,"b":2}\n', 2_900_000),
    "CSV, 100 million rows": lambda: packed(b"", b"1.5\n", 100_000_000),
    "CSV, 90 million cells": lambda: packed(b"", b"1.5," * 99 + b"1\n", 900_000),
    "spaced text, 90 million cells": lambda: packed(b"", b"1.5 " * 99 + b"1\n", 900_000),
    "MATLAB, a million columns": lambda: mat(x=np.zeros((12, 1_000_000))),
    "MATLAB, 30 million rows": lambda: mat(x=np.zeros(30_000_000)),
    "MATLAB, 5,000 variables": lambda: mat(**{f"x{i}": np.arange(20.0) for i in range(5000)}),
    "R, 5 million strings": lambda: rds(16, struct.pack(">2i", 0x40009, 2) + b"ab", 5_000_000),
    "R, 30 million strings": lambda: rds(16, struct.pack(">2i", 0x40009, 2) + b"ab", 30_000_000),
    "R, a list of a million": lambda: rds(19, struct.pack(">2i2d", 14, 2, 1, 2), 1_000_000),
    "R, 40 million numbers": lambda: rds(14, struct.pack(">d", 1.5), 40_000_000),
    "zip of 3,000 CSVs": lambda: archive(3000),
    "zip, 108 million joined cells": lambda: archive(1900, 30),
    "zip, 5,000 joined columns": lambda: archive(50, 500, 100),
    "zip of 70 large gzips": lambda: zipped(
        dict.fromkeys(map("{}.gz".format, range(70)), packed(b"", b"1.5," * 9 + b"1\n", 999_000))
    ),
    "xlsx, 3,000 columns": lambda: big.xlsx(big.rows(5000, 3000)),
    "xlsx, 5,000 with no addresses": lambda: big.xlsx(big.rows(5000, 5000, addresses=False)),
    "xlsx, 1,040,000 rows": lambda: big.xlsx(big.rows(1_040_000, 20, addresses=False)),
    "xlsx, the same with addresses": lambda: big.xlsx(big.rows(1_040_000, 12)),
    "xlsx, a shared text": lambda: big.xlsx(big.SHARED_ROW * 900_000, LONG),
    "xlsb, 3,000 columns": lambda: big.xlsb(5000, 3000),
    "xlsb, 1,040,000 rows": lambda: big.xlsb(1_040_000, 20),
    "xlsb, a shared text": lambda: big.xlsb(900_000, 1, LONG),
    "ods, 3,000 columns": lambda: big.ods(big.ods_row(big.ODS_NUMBER * 3000) * 2500),
    "ods, 1,040,000 rows": lambda: big.ods(big.ods_row(big.ODS_NUMBER * 6) * 1_040_000),
    "ods, a repeated text": lambda: big.ods(big.ods_row(big.ods_text(LONG), 900_000)),
    "xls, 20 far corners": lambda: big.xls(20, {(0, 0): 1, (65_535, 255): 1}),
    "xls, a shared text": lambda: big.xls(1, {(row, at): LONG for row in range(60_000) for at in range(4)}),
    "Parquet, a shared text": lambda: parquet(LONG, 900_000),
    "R, a long level": lambda: gzip.compress(big.factor(LONG, 900_000)),
    "Stata, a long label": lambda: saved(ones(900_000).to_stata, value_labels={"x0": {1: LONG}}),
    "Stata, a shared text": lambda: big.stata_text(LONG, 100_000),
    "SPSS, 2 million rows": lambda: spss(ones(2_000_000)),
    "SPSS, 3,000 columns": lambda: spss(ones(100, 3000)),
    "SPSS, 54 million cells untold": lambda: big.without_row_count(spss(ones(900_000, 60))),
    "SPSS, labels of 600 MB": lambda: spss(
        ones(999_000, 5), variable_value_labels={f"x{at}": {1: "x" * 120} for at in range(5)}
    ),
}


def measure(path: Path) -> str:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))

    reader = subprocess.Popen(
        [sys.executable, "-c", READ, path], stdout=subprocess.PIPE, preexec_fn=cap, text=True
    )
    answer = reader.communicate()[0].strip() or "CRASHED"
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return f"{used.ru_utime + used.ru_stime:5.1f} s of processor  {used.ru_maxrss / 2**20:4.1f} GB  {answer}"


if __name__ == "__main__":
    if Path(word := " ".join(sys.argv[1:])).is_file():  # measured from a fresh process, for its own peak
        sys.exit(print(measure(Path(word))))
    with tempfile.TemporaryDirectory() as folder:
        for name, make in FILES.items():
            if word in name:
                (path := Path(folder, "file")).write_bytes(make())
                print(f"{name:30}", end=" ", flush=True)
                subprocess.run([sys.executable, __file__, path], check=True)
