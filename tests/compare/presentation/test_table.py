import csv
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from compare.presentation.latex import latex
from compare.presentation.table import Column, Table
from compare.presentation.terminal import aligned, cells_of
from instances.formats.cells import plain_cell
from tests.compare.awkward_names import CONTROL, CONTROL_SHOWN, NAMES

TIMES = Table(
    ["Solver", Column("Mean time (s)", ".2f"), "Runs"],
    [("bnb", 0.123456, 3), ("milp", None, -1)],
    "Times.",
    "A note.",
)
TABLE_TAGS = {
    "figure",
    "figcaption",
    "div",
    "table",
    "thead",
    "tbody",
    "tr",
    "th",
    "td",
    "span",
    "p",
}


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts += [data.strip()] if data.strip() else []


def everywhere(name):
    return Table([name], [[name]], caption=name, note=name)


def terminal(table, width=200):
    return "\n".join(aligned(*cells_of(table), width))


def test_markdown():
    assert TIMES.markdown().splitlines() == [
        "**Times.**",
        "",
        "| Solver | Mean time (s) | Runs |",
        "| :--- | ---: | ---: |",
        "| bnb | 0.12 | 3 |",
        "| milp | \N{EN DASH} | -1 |",
        "",
        "A note.",
    ]


def test_latex():
    text = TIMES.latex()
    assert r"\begin{tabular}{lrr}" in text
    assert "bnb & 0.12 & 3 \\\\\nmilp & -- & -1 \\\\\n" in text
    assert r"\caption{Times. A note.}" in text


def test_a_long_latex_table_breaks_across_pages():
    assert r"\begin{longtable}" in Table(["n"], [[n] for n in range(100)]).latex()


def test_csv_keeps_numbers_whole():
    assert TIMES.csv() == "Solver,Mean time (s),Runs\r\nbnb,0.123456,3\r\nmilp,,-1\r\n"


@pytest.mark.parametrize(
    ("name", "shown"), [*zip(NAMES, NAMES, strict=True), (CONTROL, CONTROL_SHOWN)]
)
def test_names_stay_text_in_html_and_markdown(name, shown):
    table = everywhere(name)
    from_markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render
    for html, tags in [
        (table.html(), TABLE_TAGS),
        (from_markdown(table.markdown()), TABLE_TAGS | {"strong"}),
    ]:
        parsed = Parsed(html)
        assert parsed.texts == [shown] * 4
        assert parsed.tags <= tags


def test_names_stay_text_in_a_terminal():
    text = terminal(Table([NAMES[5]], [[name] for name in [*NAMES, CONTROL]]))
    assert all(name in text for name in [*NAMES, CONTROL_SHOWN])
    assert text.count(NAMES[5]) == 2
    assert "\x1b" not in text


def test_a_narrow_terminal_breaks_names_and_never_numbers():
    table = Table(["Solver", *["Mean time (s)"] * 5], [["x" * 90, *[123456.789] * 5]])
    text = terminal(table, width=80)
    assert (text.count("123456.789"), text.count("x")) == (5, 90)
    assert max(map(len, text.splitlines())) == 80


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = [*NAMES, "+1", "-1", "@a", "\t=1"]
    Table(["=A1"], [[name] for name in names]).save(tmp_path, "names")
    with (tmp_path / "names.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for (cell,) in csv.reader(file)]
    assert not any(cell.startswith(("=", "+", "-", "@", "\t")) for cell in cells)
    assert [plain_cell(cell) for cell in cells] == ["=A1", *names]


@pytest.mark.parametrize(
    ("name", "escaped"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("5% #1 a_b & $", r"5\% \#1 a\_b \& \$"),
        ("^^41~", r"\textasciicircum{}\textasciicircum{}41\textasciitilde{}"),
        ("[1cm]*", "{[}1cm{]}{*}"),  # after \\, these would be read as its arguments
        ("a---b", "a-{}-{}-b"),
        ("a\n\nb", r"a\textbackslash{}n\textbackslash{}nb"),
        ("Żółć", "Żółć"),
        ("炉_", r"{\ifdefined\Umathchar 炉\else[U+7089]\fi}\_"),
    ],
)
def test_names_stay_text_in_latex(name, escaped):
    assert latex(name) == escaped
    assert everywhere(name).latex().count(escaped) >= 3
