import json
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mdh_core as mdh

FOLDER = Path(__file__).parent / "reference"
ENTRIES = [
    entry
    for name in ("values", "peer_values", "table_values")
    for entry in json.loads((FOLDER / f"{name}.json").read_text())
]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: f"{entry['function']}-{entry['input']}")
def test_matches_the_reference(entry):
    y = pd.read_csv(FOLDER / entry["input"])
    model = {"model": mdh.AR(entry["ar_order"])} if "ar_order" in entry else {}
    result = getattr(mdh, entry["function"])(y, draws=19, **entry["options"], **model)
    np.testing.assert_allclose(
        attrgetter(entry["field"])(result), entry["value"], rtol=entry.get("tolerance", 1e-7)
    )
