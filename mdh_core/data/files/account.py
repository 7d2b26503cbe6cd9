"""The former name of `ReadContext`."""

from mdh_core.data.options import ReadContext as Account

__all__ = ["Account"]
