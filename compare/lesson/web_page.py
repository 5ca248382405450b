"""A lesson as one HTML file."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from pathlib import Path

import matplotlib
from latex2mathml.converter import convert
from markupsafe import Markup

from compare.lesson.formulation import SYMBOL
from compare.lesson.outline import Part
from compare.lesson.overlap_chart import schedule_chart
from compare.lesson.study import Study
from compare.lesson.tree_chart import tree_chart
from compare.presentation.escaping import one_line
from compare.presentation.page import render

_TEMPLATE = Path(__file__).parent / "templates" / "lesson.html"
# MathML needs a font with italic letters, large operators and a MATH table. Many browsers have
# none, so the page carries this one.
_FONT = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSerif.ttf"
_MARK = b"<!-- a lesson by reactorbench explain -->"


def page(study: Study, parts: Sequence[Part]) -> bytes:
    html = render(
        _TEMPLATE,
        study=study,
        parts=parts,
        kind=lambda block: type(block).__name__,
        font=b64encode(_FONT.read_bytes()).decode(),
        typeset=_typeset,
        schedule_chart=schedule_chart,
        prose=_prose,
        tree_chart=tree_chart,
    )
    return html.encode() + _MARK


def is_page(path: Path) -> bool:
    """Whether the file is a lesson, which can be made again."""
    return path.is_file() and path.read_bytes().endswith(_MARK)


def _prose(text: str) -> Markup:
    """Escaped text, with its symbols in italics."""
    return Markup(SYMBOL.sub(r"<var>\g<0></var>", escape(one_line(text), quote=False)))


def _typeset(tex: str, display: str = "inline") -> Markup:
    """MathML, which browsers set with no script. Only our own formulas come here."""
    return Markup(convert(tex, display=display))
