"""From the rows of a table to a `Table`."""

from mdh_core.data.files import limits
from mdh_core.data.files.account import Account
from mdh_core.data.files.columns.series import to_frame
from mdh_core.data.files.layout.body import Body
from mdh_core.data.table import Table


def to_table(body: Body, account: Account) -> Table:
    limits.check_size(len(body.rows), 0)
    frame, default = to_frame(body, account)
    limits.check_size(*frame.shape)
    return Table(frame, default, tuple(account.notes), tuple(account.warnings), account.used)
