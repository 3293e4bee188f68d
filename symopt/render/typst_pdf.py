"""PDF through the `typst` wheel, which needs no system library."""

import tempfile
from functools import cache
from typing import Any

import pylopdf_fonts_zh_cn
import typst

from symopt.blocks import Document
from symopt.errors import InputError, InternalError, Place
from symopt.render.fit import fit
from symopt.render.pages import fill
from symopt.render.typst_markup import FILTERS


@cache
def _fonts() -> typst.Fonts:
    # Only the fonts that pip brought, so that a page looks the same on every machine.
    folder = str(pylopdf_fonts_zh_cn.serif_path().parent)
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])


def compiled(source: str, format: Any, folder: str | None) -> Any:
    # An empty root leaves the document no file to read.
    with tempfile.TemporaryDirectory() as root:
        try:
            compiler = typst.Compiler(source.encode(), root=root, font_paths=_fonts())
            return compiler.compile(format=format, pdf_tags=False)
        except typst.TypstError as error:
            if folder:
                raise InputError(f"Typst rejects the page: {error}", Place(folder)) from None
            raise InternalError(f"Typst rejects the page: {error.diagnostic}") from None


def source(document: Document) -> str:
    return fill(
        "page.typ", document.templates, FILTERS, document=document, blocks=fit(document.blocks)
    )


def render(document: Document) -> bytes:
    return compiled(source(document), "pdf", document.templates)
