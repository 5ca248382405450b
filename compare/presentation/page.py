"""Pages that are one file: no script, no network, and everything escaped unless it says so."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from compare.presentation.charts.saving import embed
from compare.presentation.escaping import one_line
from instances.display import counted

_TEMPLATES = Path(__file__).parent / "templates"


def render(template: Path, /, **context: object) -> str:
    """Fill the Jinja2 file `template`, which starts with `{% extends "page.html" %}`.

    Its blocks are `title`, `subtitle`, `nav`, `style` and `main`. It shows a `Table` as
    `{{ table }}` and a chart as `{{ figure(chart, "Caption.") }}`.
    """
    environment = Environment(
        loader=FileSystemLoader([template.parent, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(figure=_figure, counted=counted)
    environment.filters["one_line"] = one_line
    environment.tests["starting"] = str.startswith
    return environment.get_template(template.name).render(context)


def _figure(chart: Figure, caption: str) -> Markup:
    # On a narrow screen a wide chart scrolls sideways, as shrinking would make it illegible.
    width, height = (round(110 * inches) for inches in chart.get_size_inches())
    return Markup(
        '<figure class="chart"><div class="scroll"><img src="{}" alt="{}" width="{}" height="{}"'
        ' style="min-width: {}px"></div><figcaption>{}</figcaption></figure>'
    ).format(embed(chart), caption, width, height, round(0.58 * width), caption)
