"""The one list of models that feeds the spellings, the pages and the manual."""

from mdh_core.models.arma import ARMA
from mdh_core.models.base import Model
from mdh_core.models.garch import GARCH
from mdh_core.models.linear import AR, Constant
from mdh_core.models.mem import MEM
from mdh_core.models.threshold import TAR

FAMILIES: dict[str, type[Model]] = {kind.family: kind for kind in (Constant, AR, ARMA, GARCH, TAR, MEM)}


def presets(*, several_columns: bool = False) -> list[str]:
    """The spellings that a list of models offers."""
    suitable = [kind for kind in FAMILIES.values() if kind.several_columns or not several_columns]
    return [spelling for kind in suitable for spelling in kind.presets or [kind.family]]
