"""From a file's bytes to text, however it was encoded."""

from __future__ import annotations

import json

from bs4.dammit import UnicodeDammit


def decode(data: bytes) -> str:
    """The text that bytes hold: Unicode with or without a byte order mark, or Latin-1."""
    encodings = [json.detect_encoding(data), "windows-1252", "latin-1"]
    return UnicodeDammit(data, user_encodings=encodings).unicode_markup or ""
