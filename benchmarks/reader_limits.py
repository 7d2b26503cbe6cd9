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
import zipfile
from pathlib import Path

import numpy as np
from scipy.io import savemat

CAP = 3 * 2**30
READ = """
import sys, mdh_core as mdh
try:
    print("read", mdh.read_table(sys.argv[1], member="all").frame.shape)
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


def archive(files: int) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as made:
        for number in range(files):
            made.writestr(f"m{number}.csv", "Date,Close\n2020-01-01,1.5\n2020-01-02,2.5\n2020-01-03,2.1")
    return file.getvalue()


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
