"""Reading finished pages back: their text, their margins, and whether TeX takes them."""

import re
import shutil
import subprocess
from functools import cache

import pypdfium2
import pytest

from symopt.errors import OutputError
from symopt.render import weasyprint_pdf

MARGIN = 20 / 25.4 * 72 - 4  # points; punctuation and italics may hang over a little


@cache
def has_pango():
    try:
        weasyprint_pdf.library()
    except OutputError:
        return False
    return True


needs_pango = pytest.mark.skipif(not has_pango(), reason="Pango is not installed")
ENGINES = ["typst", pytest.param("weasyprint", marks=needs_pango)]


def pdf_text(pdf):
    return "\n".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))


def page_count(pdf):
    return len(pypdfium2.PdfDocument(pdf))


def past_the_margin(pdf):
    """The numbers of the pages with ink in a side margin, or below the page number."""
    spoilt = []
    for number, page in enumerate(pypdfium2.PdfDocument(pdf), 1):
        ink = page.render(scale=0.5, grayscale=True).to_numpy().squeeze() < 250
        side = int(MARGIN / 2) - 1
        if ink[:, :side].any() or ink[:, -side:].any() or ink[-10:].any():
            spoilt.append(number)
    return spoilt


def compile_tex(source, folder):
    """The log and the PDF, from the program that the file's first line names."""
    program = re.match(r"% !TeX program = (\w+)", source)[1]
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = [program, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "page.log").read_text(encoding="utf-8", errors="replace")
    assert done.returncode == 0, log[-2000:]
    return log, (folder / "page.pdf").read_bytes()
