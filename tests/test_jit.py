import os
import pickle
import shutil
import subprocess
import sys

import cloudpickle

from mdh_core import jit
from mdh_core.dependence.distance_covariance import distances_to_all

CALLER = """
from callee import SHIFT, callee
from jit import kernel

@kernel
def caller(x):
    return callee(x) + SHIFT

print(caller(1), sum(caller.compiled.stats.cache_hits.values()))
"""


def test_the_cache_serves_until_a_kernel_of_another_file_changes(tmp_path):
    def run(factor, shift):
        callee = (
            f"from jit import kernel\nSHIFT = {shift}\n@kernel\ndef callee(x):\n    return {factor} * x\n"
        )
        (tmp_path / "callee.py").write_text(callee)
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(
            [sys.executable, "-B", tmp_path / "caller.py"], env=environment
        ).split()

    (tmp_path / "caller.py").write_text(CALLER)
    shutil.copy(jit.__file__, tmp_path)  # which spares importing the whole library
    assert run(2, 0) == [b"2", b"0"]
    assert run(2, 0) == [b"2", b"1"]
    assert run(3, 10) == [b"13", b"0"]


def test_a_kernel_pickles_by_its_name():
    assert pickle.loads(cloudpickle.dumps(distances_to_all)) is distances_to_all


def test_the_dashboard_and_the_causes_import_nothing_slow():
    code = """
import sys, numpy, mdh_ui.launcher
from mdh_core.inference.causes import suspected_causes
print(*sys.modules)
print(len(suspected_causes(numpy.convolve(numpy.random.default_rng(0).normal(size=5000), [1, 0.25]))))
print(*sys.modules)
"""
    at_start, found, after = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert not {"numba", "scipy.special", "scipy.linalg"} & set(at_start.split())
    assert int(found) and not {"scipy.signal", "scipy.stats"} & set(after.split())
