"""One self-contained HTML file, which is also what WeasyPrint prints and Jupyter shows."""

import re
from html import escape
from typing import Any

from symopt.blocks import Cell, Document, Figure, Rich
from symopt.notation.unicode import as_unicode
from symopt.render import typst_markup
from symopt.render.fit import EM, fit, shrinkage
from symopt.render.pages import fill
from symopt.render.svg import pictures

_TAGS = {"text": "{}", "bold": "<strong>{}</strong>", "code": "<code>{}</code>"}
_SLOT = re.compile("\x00([0-9]+)\x00")


class _Images:
    """Hands out slots while the template runs, so that Typst is then called only once."""

    def __init__(self) -> None:
        self.wanted: dict[tuple[str, str], int] = {}

    def _slot(self, source: str, alt: str) -> str:
        return f"\x00{self.wanted.setdefault((source, alt), len(self.wanted))}\x00"

    def rich(self, content: Rich) -> str:
        return "".join(
            self._slot(f"${typst_markup.math(text)}$", as_unicode(text))
            if kind == "math"
            else _TAGS[kind].format(escape(text))
            for kind, text in content
        )

    def display(self, latex: str) -> str:
        return self._slot(typst_markup.display(latex), as_unicode(latex)) if latex else ""

    def cell(self, cell: Cell) -> str:
        alone = len(cell.content) == 1 and cell.content[0].kind == "math"
        return self.display(cell.content[0].text) if alone else self.rich(cell.content)

    def figure(self, figure: Figure) -> str:
        return self._slot(typst_markup.drawing(figure), "")

    def fill_in(self, page: str, folder: str | None) -> str:
        made = pictures([source for source, _ in self.wanted], folder)
        tags = [
            f'<img alt="{escape(alt)}" style="width:{p.width / EM:.3f}em;'
            f'vertical-align:{-p.depth / EM:.3f}em" src="{p.uri}">'
            for (_, alt), p in zip(self.wanted, made, strict=True)
        ]
        return _SLOT.sub(lambda match: tags[int(match[1])], page)


def render(document: Document, **options: Any) -> str:
    images = _Images()
    values = {"document": document, "blocks": fit(document.blocks), "images": images}
    page = fill(
        "page.html",
        document.templates,
        {"shrinkage": shrinkage},
        **values,
        **{"standalone": True, **options},
    )
    return images.fill_in(page, document.templates)


def fragment(document: Document) -> str:
    """For a notebook, whose own page must keep its style."""
    return render(document, standalone=False)
