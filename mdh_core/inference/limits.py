"""Sizes past which a test refuses at once, rather than run for hours or exhaust memory."""

from mdh_core.errors import InputError

MIN_DRAWS = 19  # the fewest that can reject at the 5% level; the library takes fewer, with a warning
MAX_DRAWS = 100_000
MOST_LAGS = 10_000  # for a last lag, a bandwidth or the horizon of a variance ratio
LONGEST_LIST = 1_000  # of lags, horizons or weights
MOST_PREDICTORS = 100
QUADRATIC_ROWS = 20_000  # work that visits every pair of rows
MATRIX_ROWS = 8_000  # work that holds an n x n matrix
VERDICT_JOINT_ROWS = 10_000
FEWEST_PAIRS = 5
ROBUST_Q_LAGS = 500  # its work grows with the cube of the lag
BDS_DIMENSIONS = 20


def require_quadratic(rows: int, work: str, way_out: str, limit: int = QUADRATIC_ROWS) -> None:
    if rows > limit:
        raise InputError(
            f"{work} compares every pair of rows, so it stops at {limit:,} rows, and the series has "
            f"{rows:,}. {way_out}, or choose a shorter period."
        )
