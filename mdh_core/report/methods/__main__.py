"""Print the manual: `python -m mdh_core.report.methods > docs/methods.md`."""

import sys

from mdh_core.report.methods import manual

if __name__ == "__main__":
    sys.stdout.buffer.write(manual().encode())
