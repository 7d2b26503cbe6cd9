"""The one list of model families, and the short spellings that name their members."""

import ast
import inspect
import re
from collections.abc import Callable

from mdh_core.errors import InputError
from mdh_core.models.acd import ACD
from mdh_core.models.arma import ARMA, SARMA
from mdh_core.models.base import Fit, Model
from mdh_core.models.garch import EGARCH, GARCH
from mdh_core.models.linear import AR, HAR, Constant
from mdh_core.models.mem import MEM
from mdh_core.models.seasonal import Seasonal
from mdh_core.models.threshold import TAR

FAMILIES: dict[str, type[Model]] = {
    kind.family: kind for kind in (Constant, Seasonal, AR, ARMA, SARMA, HAR, GARCH, EGARCH, TAR, MEM, ACD)
}

_EXAMPLES = (
    "constant, ar(1), ar(bic), ar([1,12]), seasonal(12)+ar(1), har, sarma(0,1,0,1,12), arma(1,1)+garch(1,1), "
    "gjr(1,1), egarch(1,1), tar(1,1,delay=2), mem or acd(1,1)"
)
_LONGEST = 10_000


def parse_model(text: str) -> Model:
    """Read a model's short spelling, as the command line, links and every test's `model=` take it.

    `parse_model(model.spelling)` gives the model back, less any regressors or threshold variable.

    Parameters
    ----------
    text : str
        A name, with the model's arguments in brackets, in any case. The names are constant, zero, ar, var,
        har, seasonal, arma, sarma, arch, garch, gjr, egarch, tar, tvar, mem and acd. A threshold model lists
        its orders one by one, as in "tar(2,1,delay=2,thresholds=[0])". "+" joins seasonal means, a mean and
        a variance.

    Returns
    -------
    Model
        Not yet estimated.

    Raises
    ------
    InputError
        If the text spells no model, or an argument is out of range.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> mdh.parse_model("gjr(1,1,ar=2)")
    GARCH(p=1, q=1, ar=2, asymmetric=True, intercept=True)
    >>> mdh.parse_model("VAR(2)").spelling
    'ar(2)'
    >>> mdh.parse_model("seasonal(12) + ar([1, 12]) + egarch").in_words()
    'AR on lags 1 and 12 with 12 seasonal means and EGARCH(1,1) errors'
    """
    try:
        # A link that was typed by hand turns "+" into a space.
        joined = re.sub(r"(?<=[\w)]) +(?=[A-Za-z])", "+", text.strip()[:_LONGEST])
        return _model(ast.parse(joined, mode="eval").body)
    except InputError:
        raise
    except (SyntaxError, ValueError, TypeError, KeyError, AttributeError, RecursionError, MemoryError):
        pass
    raise InputError(f"Unknown model {text!r}. Write one like {_EXAMPLES}.")


def as_model(model: Model | Fit | str) -> Model:
    """The model itself, given it, its spelling or a fit of it."""
    if isinstance(model, Fit):
        return model.model
    return model if isinstance(model, Model) else parse_model(model)


def presets(*, several_columns: bool = False) -> list[str]:
    """The spellings that a list of models offers. Each one's `in_words` is its name there."""
    offered = [spelling for kind in FAMILIES.values() for spelling in kind.presets or [kind.family]]
    return [spelling for spelling in offered if not several_columns or parse_model(spelling).several_columns]


def _model(node: ast.expr) -> Model:
    """Parsed, never evaluated: only names, numbers and lists of numbers get through."""
    builders = {word: build for kind in FAMILIES.values() for word, build in kind.builders().items()}
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return _model(left) + _model(right)
        case ast.Name(name) | ast.Call(ast.Name(name)) if name.lower() in ("arima", "sarima", "sarimax"):
            raise InputError(
                "An ARIMA model is an ARMA model of differences. Choose a difference as the transform, and "
                "then arma(p,q) or sarma(p,q,P,Q,period)."
            )
        case ast.Name(name):
            return builders[name.lower()]()
        case ast.Call(ast.Name(name), arguments, keywords):
            build, given = builders[name.lower()], list(map(_value, arguments))
            for parameter, value in zip(inspect.signature(build).parameters.values(), given, strict=False):
                if isinstance(parameter.default, bool) and not isinstance(value, bool):
                    raise InputError(f"{name}(...) has too many numbers. Write a model like {_EXAMPLES}.")
            return build(*given, **{_keyword(build, str(one.arg)): _value(one.value) for one in keywords})
    raise ValueError


def _keyword(build: Callable[..., Model], name: str) -> str:
    """Case counts only where it tells two arguments apart, as it does p and P."""
    if name.lower() in ("regressors", "variable"):  # columns have no spelling
        raise ValueError
    return name if name in inspect.signature(build).parameters else name.lower()


def _value(node: ast.expr) -> object:
    if isinstance(node, ast.Name):
        return {"true": True, "false": False, "none": None}.get(node.id.lower(), node.id.lower())
    value = ast.literal_eval(node)
    return value.lower() if isinstance(value, str) else value
