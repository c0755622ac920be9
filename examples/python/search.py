"""search.py LIBRARY PATTERN: rglob's iterator from Python, through ctypes."""

import ctypes
import os
import sys
from collections.abc import Iterator
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_void_p

RGLOB_CWD = -100
GLOB_BRACE, GLOB_STAR = 1 << 10, 1 << 16


class Entry(ctypes.Structure):
    _fields_ = (("path", c_char_p), ("length", c_size_t), ("type", c_int), ("error", c_int))


def load(path: str) -> ctypes.CDLL:
    rglob = ctypes.CDLL(path, use_errno=True)
    rglob.rglob_open.argtypes = (c_int, POINTER(c_char_p), c_size_t, c_int, c_void_p)
    rglob.rglob_open.restype = c_void_p
    rglob.rglob_next.argtypes = rglob.rglob_close.argtypes = (c_void_p,)
    rglob.rglob_next.restype = POINTER(Entry)
    return rglob


def search(rglob: ctypes.CDLL, pattern: str) -> Iterator[str]:
    patterns = (c_char_p * 1)(os.fsencode(pattern))
    handle = rglob.rglob_open(RGLOB_CWD, patterns, 1, GLOB_BRACE | GLOB_STAR, None)
    if not handle:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    try:
        while entry := rglob.rglob_next(handle):
            path, error = os.fsdecode(entry.contents.path), entry.contents.error
            if not error:
                yield path
            elif path:
                print(f"{path!r}: {os.strerror(error)}", file=sys.stderr)
            else:
                # Without a path, the search was cut short.
                raise OSError(error, os.strerror(error))
    finally:
        rglob.rglob_close(handle)


if __name__ == "__main__":
    print(list(search(load(sys.argv[1]), sys.argv[2])))
