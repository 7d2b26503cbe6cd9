"""Which format a file is in, judged by its content."""

import re
from collections.abc import Callable

from mdh_core.data.files.account import Account
from mdh_core.data.files.containers import json_tables, matlab, r_data, typed, workbook
from mdh_core.data.files.containers.sheets import Sheet
from mdh_core.data.files.grid.cells import Cells
from mdh_core.data.files.text import delimited
from mdh_core.data.files.text.decode import decode

# Old versions of Excel, Stata and MATLAB have no signature, only a few small numbers in known places.
_READERS: dict[bytes, Callable[[bytes], list[Sheet]]] = {
    rb"PK\x03\x04": workbook.read_workbook,
    rb"\xd0\xcf\x11\xe0": workbook.read_old_workbook,
    rb"\x09[\x00\x02\x04\x08][\x04-\x10]\x00.[\x00-\x06][\x05\x10]\x00": workbook.read_old_workbook,
    rb"PAR1": typed.read_parquet,
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": typed.read_stata,
    rb"\$FL[23]": typed.read_spss,
    rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0": r_data.read_r,
    rb"A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\s": r_data.read_r,
    rb"MATLAB \d\.\d MAT-file|\0{4}...\0...\0\0{4}[\2-\x40]\0{3}[A-Za-z]": matlab.read_matlab,
}


def open_file(data: bytes, account: Account) -> list[Sheet] | Cells:
    """The sheets of a file that has any, and the cells of plain text."""
    for signature, read in _READERS.items():
        if re.match(signature, data, re.DOTALL):
            return read(data)
    text = decode(data, account)
    return json_tables.read_json(text) or delimited.split(text, account)
