"""A class list, as spreadsheets save it: any encoding or separator, under any title rows."""

import csv
import io
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from symopt.errors import InputError, Place
from symopt.read.decode import decode, read_bytes

_WHO = "(?:student|candidate|user|full|matriculation|matric|registration|roll|exam|学生|考生)?"
_HEADINGS = {  # the better heading of a kind comes first
    "id": (
        rf"{_WHO}id(?:number)?|{_WHO[:-1]}(?:no|nr|number|code)|.*学号.*|考号|考生号|准考证号?"
        r"|学籍号|工号|matrikelnummer",
        r"username|login|e?mail(?:address)?|编号",
    ),
    "first": (r"(?:first|given|fore)names?|vorname|prénom|名",),
    "last": (r"(?:last|family|sur)name|nachname|姓",),
    "name": (rf"{_WHO}names?|.*姓名.*|名字|nom|nombre", r"students?|学生|考生"),
    "serial": (r"no|nr|number|序号",),
}
_TITLE_ROWS = 10
_END = "\ufdd0"  # a last line that only an unclosed quotation mark would take into a cell
_TOTALS = re.compile(r"(?:total|合计|总计|共计|共)\W*[0-9]*\W*人?", re.IGNORECASE)

Row = tuple[int, list[str]]  # a line's number and its cells


@dataclass(frozen=True)
class Student:
    """`key` stays the same whoever else is on the list: the id, or the name and its count."""

    key: str
    id: str = ""
    name: str = ""


def read_roster(path: Path | str) -> list[Student]:
    raw = read_bytes(path)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook, not a CSV file", Place(str(path)), "save it as CSV")
    rows, columns = _table(decode(raw, str(path)), str(path))
    students: list[Student] = []
    lines: dict[str, int] = {}
    seen: Counter[str] = Counter()
    for line, cells in rows:
        found = {kind: cells[j] if j < len(cells) else "" for kind, j in columns.items()}
        id, name = found.get("id", ""), _name(found)
        if not any(map(str.isalnum, id + name)) or _TOTALS.fullmatch(next(filter(None, cells))):
            continue
        if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", id):
            hint = "format the column as text in the spreadsheet, and save it again"
            raise InputError(f"the id `{id}` has lost its digits", Place(str(path), line), hint)
        if id and lines.setdefault(id, line) != line:
            raise InputError(f"the id `{id}` is also on line {lines[id]}", Place(str(path), line))
        seen[name] += not id
        students.append(Student(f"id {id}" if id else f"name {name} {seen[name]}", id, name))
    if not students:
        hint = "it needs a column of names or ids"
        raise InputError("there is no student in the roster", Place(str(path)), hint)
    return students


def _name(found: dict[str, str]) -> str:
    first, last = found.get("first", ""), found.get("last") or found.get("name", "")
    if not first or ("name" in found and "last" in found):
        return found.get("name") or last
    chinese = re.fullmatch(r"[\u3400-\u9fff]+", first + last)
    return last + first if chinese else f"{first} {last}".strip()


def _table(text: str, file: str) -> tuple[list[Row], dict[str, int]]:
    """The students' rows, and which column holds what."""
    separators = ",;\t，"
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own first line
        separators, text = declared[1], text[declared.end() - 1 :]
    readings = [_rows(text, separator, file) for separator in separators]
    best: tuple[tuple[int, ...], list[Row], dict[str, int]] | None = None
    for rows in readings:
        for i, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
            columns = _headings(cells)
            alike = sum(len(row) == len(cells) for _, row in rows[i:])
            merit = (len(columns), len(cells), -i, alike)
            if columns.keys() - {"serial"} and (best is None or merit > best[0]):
                best = merit, rows[i + 1 :], columns
    rows = best[1] if best else max(readings, key=lambda r: sum(len(cells) > 1 for _, cells in r))
    if rows and rows[-1][1][-1].endswith(_END):
        raise InputError("a quotation mark is not closed", Place(file, rows[-1][0]))
    if best is None:
        return _guessed(rows)
    return [row for row in rows if _headings(row[1]) != best[2]], best[2]


def _rows(text: str, separator: str, file: str) -> list[Row]:
    source = io.StringIO(f"{text}\n{_END}")
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(map(_cell, cells)) and cells != [_END]:
                rows.append((line, list(map(_cell, cells))))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", Place(file, line)) from None
    return rows


def _cell(text: str) -> str:
    """Without the apostrophe or ="…" by which spreadsheets keep an id's leading zeros."""
    text = " ".join(text.split())
    kept = re.fullmatch(r"""="([^"]*)"|['`]([0-9]+)""", text)
    return kept[1] or kept[2] or "" if kept else text


def _headings(cells: list[str]) -> dict[str, int]:
    words = [re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", c).lower()) for c in cells]
    words = ["id" if cell == "SID" else word for cell, word in zip(cells, words)]  # but not Sid
    columns: dict[str, int] = {}
    for kind, patterns in _HEADINGS.items():
        matching = (j for p in patterns for j, word in enumerate(words) if re.fullmatch(p, word))
        if (j := next((j for j in matching if j not in columns.values()), None)) is not None:
            columns[kind] = j
    return columns


def _guessed(rows: list[Row]) -> tuple[list[Row], dict[str, int]]:
    """Without known headings: the id is a column with digits throughout, the name one without."""

    def filled(row: Row) -> int:
        return sum(map(bool, row[1]))

    def has_digits(row: Row) -> bool:
        return any(char.isdigit() for cell in row[1] for char in cell)

    usual = Counter(map(filled, reversed(rows))).most_common(1)[0][0] if rows else 0
    start = next((i for i, row in enumerate(rows) if filled(row) >= usual), 0)
    rows = rows[start:]
    if len(rows) > 1 and not has_digits(rows[0]) and all(map(has_digits, rows[1:])):
        rows = rows[1:]  # headings in words that we do not know
    columns: dict[str, int] = {}
    counting = [str(i + 1) for i in range(len(rows))]
    for j in range(max((len(cells) for _, cells in rows), default=0)):
        column = [cells[j] if j < len(cells) else "" for _, cells in rows]
        if not any(column) or (column == counting and usual > 1):
            continue
        digits = all(re.search("[0-9]", cell) for cell in column)
        if not digits:
            columns.setdefault("name", j)
        elif len(set(column)) == len(column) or usual == 1:
            columns.setdefault("id", j)
    return rows, columns
