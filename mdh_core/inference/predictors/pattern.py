"""How a predictor helps: at which lags, with which sign, and through its level, its size or a bend."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from mdh_core.arrays import Floats, Integers
from mdh_core.data.phrases import in_a_sentence
from mdh_core.dependence.pairs import paired
from mdh_core.inference.predictors.level import residuals_off, with_intercept
from mdh_core.inference.predictors.news import Curves

_CLEAR_RATIO = 2.5


class Shape(Enum):
    LEVEL = "its level"
    SIZE = "its size"
    BEND = "a bend"


@dataclass(frozen=True)
class Pattern:
    """A sign is 1 if the series goes up with the level or size at that lag, -1 if down, and 0 if unclear."""

    shape: Shape
    lags: tuple[int, ...]
    signs: tuple[int, ...]
    in_news: bool = False  # it was found in the predictor's surprises, and not in its slow level

    @classmethod
    def of_level(cls, slope: float) -> "Pattern":
        return cls(Shape.LEVEL, (1,), (int(np.sign(slope)),))

    @classmethod
    def of_news(cls, marks: Floats, news: Floats, lags: Integers, curves: Curves) -> "Pattern":
        """The shape is that of the clearest lag, and the lags are those that stand out in its two plots."""
        ratios = np.array([_ratios(*paired(marks, news, lag)) for lag in lags])
        clearest = np.max([curve.reach for curve in curves], axis=0).argmax()
        level, size, turn = np.abs(ratios[clearest])
        # Among many rows even a slight curve is clear, so a second term must also be large beside the first.
        clear = max(_CLEAR_RATIO, max(level, size) / 4)
        if turn > clear or min(level, size) > clear:
            shape, column = Shape.BEND, 0
        else:
            shape, column = (Shape.LEVEL, 0) if level >= size else (Shape.SIZE, 1)
        found = np.max([curve.reach for curve in curves.shown(of_size=shape is Shape.SIZE)], axis=0) > 1
        found[clearest] = True
        signs = np.sign(ratios[found, column]) * (np.abs(ratios[found, column]) > 2)
        return cls(shape, tuple(lags[found].tolist()), tuple(signs.astype(int).tolist()), in_news=True)

    @property
    def summary(self) -> str:
        """Such as "Level: lags 1 (+), 3 (−)"."""
        marks = {1: " (+)", -1: " (−)", 0: ""}
        lags = ", ".join(f"{lag}{marks[sign]}" for lag, sign in zip(self.lags, self.signs, strict=True))
        name = "Linear" if self._is_linear_news else self.shape.name.capitalize()
        return f"{name}: lag{'s' * (len(self.lags) > 1)} {lags}"

    @property
    def _is_linear_news(self) -> bool:
        """Of returns, "its level" would be taken for the price."""
        return self.in_news and self.shape is Shape.LEVEL

    def sentence(self, predictor: str, series: str) -> str:
        how = "in a straight line" if self._is_linear_news else f"through {self.shape.value}"
        opening = f"{predictor} helps at {_lags(self.lags)}, {how}"
        moves: dict[str, tuple[int, ...]] = {}
        for lag, sign in zip(self.lags, self.signs, strict=True):
            if sign:
                move = "rise" if sign > 0 else "fall"
                moves[move] = (*moves.get(move, ()), lag)
        each = (f"to {move}" + f" at {_lags(lags)}" * (len(moves) > 1) for move, lags in moves.items())
        effect = f"{series} tends {in_a_sentence(each)}"
        if self.shape is Shape.BEND:
            overall = f", though on the whole, after it rises, {effect}" if moves else ""
            return f"{opening}: the effect is not a straight line{overall}."
        rise = "after a surprise rise in it" if self.in_news else "when it is high"
        cause = rise if self.shape is Shape.LEVEL else "after a large move, up or down"
        return f"{opening}: {cause}, {effect}." if moves else f"{opening}."


def _lags(lags: tuple[int, ...]) -> str:
    return f"lag{'s' * (len(lags) > 1)} {in_a_sentence(lags)}"


def _ratios(marks: Floats, news: Floats) -> list[float]:
    """Robust t-ratios of a straight line, a V and an S, each beyond those before it."""
    terms = np.column_stack([news, np.abs(news), np.tanh(2 * news)])
    ratios = []
    for count, term in enumerate(terms.T):
        basis = with_intercept(terms[:, :count])
        added, left = residuals_off(term, basis), residuals_off(marks, basis)
        is_new = added @ added > 1e-8 * (term @ term)  # news with two values leaves no room for a curve
        spread = np.linalg.norm(added * left)
        ratios.append(float(added @ left / spread) if is_new and spread else 0.0)
    return ratios
