"""Compressed bytes in each format that is read."""

import io

from xopen import xopen

KINDS = ("gz", "bz2", "xz", "zst")


def packed(kind, data):
    buffer = io.BytesIO()
    with xopen(buffer, "wb", threads=0, format=kind) as stream:
        stream.write(data)
    return buffer.getvalue()
