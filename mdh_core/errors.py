"""The one exception that users are meant to see."""


class InputError(ValueError):
    """Something the user can mend. It is a `ValueError` whose message names the cause and the way out.

    Examples
    --------
    >>> import mdh_core as mdh
    >>> try:
    ...     mdh.verdict(mdh.simulate("garch", n=100), draws=-1)
    ... except mdh.InputError as error:
    ...     print(error)
    The number of draws must be a whole number from 1 to 100,000, not -1.
    """
