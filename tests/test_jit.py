import os
import shutil
import subprocess
import sys

from mdh_core import jit

CALLER = """
from callee import SHIFT, callee
from jit import kernel

@kernel
def caller(x):
    return callee(x) + SHIFT

print(caller(1), sum(caller.stats.cache_hits.values()))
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
