"""Reads the short spelling of a model, as the command line and saved analyses write it."""

import ast

from mdh_core.errors import InputError
from mdh_core.models.base import Fit, Model
from mdh_core.models.families import FAMILIES

_EXAMPLES = "constant, ar(1), ar(bic), arma(1,1), garch(1,1,ar=1), gjr(1,1), tar(1,1,delay=2) or mem"
_LONGEST = 10_000


def parse_model(text: str) -> Model:
    """Read a model's short spelling, as the command line, links and every test's `model=` take it.

    `parse_model(model.spelling)` gives the model back, less any regressors or threshold variable.

    Parameters
    ----------
    text : str
        A name, with the model's arguments in brackets, in any case. The names are constant, zero, ar, var,
        arma, arch, garch, gjr, tar, tvar and mem. A threshold model lists its orders one by one, as in
        "tar(2,1,delay=2,thresholds=[0])".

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
    """
    builders = {word: build for kind in FAMILIES.values() for word, build in kind.builders().items()}
    try:
        # Parsed, never evaluated: only names, numbers and lists of numbers get through.
        match ast.parse(text.strip().lower()[:_LONGEST], mode="eval").body:
            case ast.Name(name):
                return builders[name]()
            case ast.Call(ast.Name(name), arguments, keywords):
                return builders[name](
                    *map(_value, arguments), **{str(k.arg): _value(k.value) for k in keywords}
                )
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


def _value(node: ast.expr) -> object:
    if isinstance(node, ast.Name):
        return {"true": True, "false": False, "none": None}.get(node.id, node.id)
    return ast.literal_eval(node)
