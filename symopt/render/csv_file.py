"""Tables that open properly in a spreadsheet, and in which no text ever becomes a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from symopt.render.files import write_whole

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_DIGITS_KEPT = 11  # a spreadsheet shows a longer number as 2.02E+11, and rounds one of over 15
_FORMULA_START = ("=", "+", "-", "@")
_DATE_LIKE = re.compile(r"[0-9]+(?:[-/.:][0-9]+)*(?:[eE][0-9]+)?")


def safe_cell(value: object) -> str:
    """The value as a spreadsheet will show it unchanged.

    A plain number stays a number. An apostrophe goes before text that would be run (`=A1`), or
    be taken for a date (`3/4`) or another number (`007`).
    """
    text = "" if value is None else " ".join(str(value).split())
    if _NUMBER.fullmatch(text) and len(text.lstrip("-").partition(".")[0]) <= _DIGITS_KEPT:
        return text
    plain = unicodedata.normalize("NFKC", text)
    # Where the list separator is a semicolon, a cell is cut there, so each piece could be run.
    text = re.sub(r';(?=[\s"]*[=+\-@])', ";'", text)
    if plain.startswith(_FORMULA_START) or _DATE_LIKE.fullmatch(plain):
        return "'" + text
    return text


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    """Write the rows, header first, as UTF-8 with the mark by which Excel knows it."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(safe_cell, row) for row in rows)
    return write_whole(path, buffer.getvalue().encode("utf-8-sig", "replace"))
