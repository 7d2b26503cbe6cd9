"""R's serialisation, written out by hand so that the tests need no R."""

import gzip
import struct

import numpy as np
import pandas as pd

NA_INTEGER = -(2**31)
_END = struct.pack(">i", 254)


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _string(text):
    return _integers(9, -1) if text is None else _integers(0x8009, len(text.encode())) + text.encode()


def _pairs(items):
    return b"".join(_integers(0x402, 1) + _string(name) + r(value) for name, value in items.items()) + _END


def r(values, **attributes):
    """Bytes are an object that is written already. In an attribute's name, an inner `_` is a dot."""
    if isinstance(values, bytes):
        return values
    if isinstance(values, dict):
        values, attributes = [r(value) for value in values.values()], {"names": list(values), **attributes}
    values = [values] if isinstance(values, str) else values
    if isinstance(values[0], bytes):
        kind, body = 19, b"".join(values)
    elif isinstance(values[0], str):
        kind, body = 16, b"".join(map(_string, values))
    elif isinstance(values[0], int):
        kind, body = 13, _integers(*values)
    else:
        kind, body = 14, np.asarray(values, ">f8").tobytes()
    named = {name.rstrip("_").replace("_", "."): value for name, value in attributes.items()}
    flags = kind | (0x200 if named else 0) | (0x100 if "class" in named else 0)
    return _integers(flags, len(values)) + body + (_pairs(named) if named else b"")


def sequence(length):
    """1:length, in the compact form of R 3.5 and later."""
    name = _integers(2, 1) + _string("compact_intseq") + _END
    return _integers(238) + name + r([float(length), 1.0, 1.0]) + _END


def seconds(dates):
    return np.asarray((dates - pd.Timestamp(0, tz=dates.tz)) / pd.Timedelta(seconds=1))


def days(dates):
    return r(seconds(dates) / 86_400, class_="Date")


def data_frame(columns, rows, class_="data.frame"):
    return r(columns, class_=class_, row_names=[NA_INTEGER, -rows] if isinstance(rows, int) else rows)


def matrix(frame, **attributes):
    names = [_END, r(list(frame.columns))]
    return r(frame.to_numpy().ravel("F"), dim=list(frame.shape), dimnames=names, **attributes)


def rds(item, pack=gzip.compress):
    return pack(b"X\n" + _integers(2, 0x40300, 0x20300) + item)


def workspace(items):
    return gzip.compress(b"RDX2\nX\n" + _integers(2, 0x40300, 0x20300) + _pairs(items))


def fitted_model():
    """A list with what a glm or a plot holds: an environment, byte code, a pointer and raw bytes."""
    call = (
        _integers(244, 0, 240)
        + _pairs({"srcref": [1]})
        + _END
        + _integers(0, 253, 2)
        + _END
        + _integers(243, 0, 0)
        + _END
    )
    code = _integers(21, 1) + r([12, 1]) + _integers(2) + call + _integers(14) + r([1.0])
    parts = {
        "frame": _integers(4, 0, 250) + _pairs({"unset": _integers(252)}) + _END + _END,
        "package": _integers(248, 0, 1) + _string("package:stats"),
        "linkfun": _integers(0x403, 253) + _END + code,
        "pointer": _integers(22) + _END + _END,
        "display": _integers(24, 3) + b"abc",
        "residuals": np.arange(500.0) ** 2,
    }
    return r(parts, class_=["glm", "lm"])
