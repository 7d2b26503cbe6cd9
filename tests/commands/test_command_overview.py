import subprocess
import sys


def test_the_overview_names_the_commands_and_imports_no_core():
    code = "import sys, mdh_ui.cli as c\ntry: c.main(['--help'])\nfinally: assert 'numpy' not in sys.modules"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert all(f"    {name}" in printed for name in ("test", "rolling", "screen", "rerun", "replicate"))
