"""How a model asks for its settings, without knowing what draws the controls."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol


class Form(Protocol):
    """Each question shows `value` until the user changes it, and returns what it shows now."""

    def number(
        self, label: str, value: Any, bounds: tuple[float, float], *, help: str = "", disabled: bool = False
    ) -> Any:
        """A whole number, unless `value` is a float."""

    def numbers(
        self, label: str, value: Sequence[float] | None, *, blank: str, help: str
    ) -> Sequence[float] | None:
        """A typed list. `blank` says what an empty one means."""

    def flag(self, label: str, value: bool, *, help: str = "") -> bool: ...

    def choice(self, label: str, value: Any, labels: Mapping[Any, str], *, help: str = "") -> Any: ...

    def regressors(self) -> None:
        """Offer the table's other columns, which `Settings` then gives to the model's field `regressors`."""

    def threshold_variable(self) -> bool:
        """Offer them for the field `variable`, and say whether one is chosen."""

    def row(self) -> AbstractContextManager[Any]:
        """Questions asked inside it stand side by side."""

    def more(self) -> AbstractContextManager[Any]:
        """Questions asked inside it are folded away, below the others."""
