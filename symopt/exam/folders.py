"""The output folder: a safe subfolder for each variant, and the record of who drew what."""

import contextlib
import json
import re
import sys
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path

from symopt.exam.assign import Draws
from symopt.exam.pages import Variant
from symopt.exam.sources import is_ours
from symopt.read.roster import Student
from symopt.render.files import write_whole

RECORD = "variants.json"

_DEVICES = re.compile(r"con|prn|aux|nul|(?:com|lpt)[0-9]", re.IGNORECASE)  # on Windows
_LONGEST = 50  # characters of up to four bytes, within any file system's 255


def numbered_variants(count: int) -> list[Variant]:
    return [Variant(f"variant-{k:03}", str(k)) for k in range(1, count + 1)]


def _folder_name(student: Student) -> str:
    """Letters, digits and hyphens only, so that it is a plain name on every system."""
    words = unicodedata.normalize("NFKC", f"{student.id} {student.name}")
    encoding = sys.getfilesystemencoding()  # which an old locale may limit to ASCII
    words = words.encode(encoding, "ignore").decode(encoding)
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in words)
    name = "-".join(kept.split())[:_LONGEST].strip("-") or "student"
    return f"{name}-student" if _DEVICES.fullmatch(name) else name


def personal_variants(students: Sequence[Student], earlier: Mapping[str, str]) -> list[Variant]:
    """`earlier` gives the folders of the last run, which no newcomer may take over."""
    folders = {
        s.key: earlier[s.key]
        for s in students
        if re.fullmatch(rf"{re.escape(_folder_name(s))}(?:-[0-9]+)?", earlier.get(s.key, ""))
    }
    taken = {folder.casefold() for folder in folders.values()}
    for student in students:
        name, copy = _folder_name(student), 1
        while student.key not in folders:
            folder = name if copy == 1 else f"{name}-{copy}"
            if folder.casefold() not in taken:
                taken.add(folder.casefold())
                folders[student.key] = folder
            copy += 1
    return [Variant(folders[student.key], student=student) for student in students]


def read_record(output: Path, seeds: list[str]) -> tuple[dict[str, str], dict[str, Draws]]:
    """Each student's folder in the last run, and their draws if the seeds are still the same."""
    try:
        record = json.loads((output / RECORD).read_bytes())
        students = record["students"].items()
        folders = {key: str(entry["folder"]) for key, entry in students}
        draws = {key: tuple(map(int, entry["draws"])) for key, entry in students}
        same = record["seeds"] == seeds and all(len(d) == len(seeds) for d in draws.values())
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}, {}
    return folders, draws if same else {}


def write_record(
    output: Path, seeds: list[str], variants: Sequence[Variant], exams: Sequence[Draws]
) -> None:
    students = {
        variant.student.key: {"folder": variant.folder, "draws": draws}
        for variant, draws in zip(variants, exams)
        if variant.student
    }
    record = {"format": 1, "seeds": seeds, "students": students}
    write_whole(output / RECORD, json.dumps(record, indent=1).encode())


def write_files(folder: Path, files: Mapping[str, bytes], variant: bool) -> None:
    for name, content in files.items():
        write_whole(folder / name, content)
    for path in folder.glob("q*.opt") if variant else ():
        if path.name not in files and is_ours(path):  # of a question that has since been removed
            with contextlib.suppress(OSError):
                path.unlink()


def leftovers(output: Path, variants: Sequence[Variant], files: Sequence[str]) -> list[str]:
    """What an earlier run left here that this one did not replace, and that may not match it."""
    folders = {variant.folder.casefold() for variant in variants}
    stale = {p.parent.name for p in output.glob("*/q*.opt") if is_ours(p)}
    found = sorted(name for name in stale if name.casefold() not in folders)
    known = ("paper.pdf", "key.pdf", "short-key.pdf", "paper.tex", "key.tex", "short-key.tex")
    for folder in dict.fromkeys(["", variants[0].folder]):
        written = files if folder == variants[0].folder else ()
        paths = [Path(folder, name) for name in known if name not in written]
        found += [path.as_posix() for path in paths if (output / path).exists()]
    return found
