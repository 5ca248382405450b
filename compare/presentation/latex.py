"""Text, tables and figures in LaTeX."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from math import sqrt
from string import Template
from textwrap import wrap

from compare.presentation.escaping import one_line

_LINES_ON_A_PAGE = 32
_LONGEST_LINE = 45  # characters; a column with a longer cell is set as paragraphs
_LONGEST_NAME = 16  # the same in a table of several pages, which cannot shrink
_LONGEST_HEADING = 12  # with a longer word, the headings of many columns stand upright

_FLOAT = Template(r"""% Preamble: \usepackage[T1]{fontenc} \usepackage{booktabs,graphicx}
\begin{table}[htbp]
\centering\small\setlength{\tabcolsep}{4pt}
\caption{$caption}$label\smallskip
\providecommand{\resizebox}[3]{#3}% without graphicx, a wide table is left as it is
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
\begin{tabular}{$shape}
$head
$body
\bottomrule
\end{tabular}}
\end{table}
""")
_LONG = Template(r"""% Preamble: \usepackage[T1]{fontenc} \usepackage{booktabs,graphicx,longtable}
{\setlength{\tabcolsep}{3pt}\setlength{\LTcapwidth}{\linewidth}
% Measure the columns that cannot wrap, and take the largest type that leaves room for the rest.
\def\measure{\sbox0{\begin{tabular}{$sides}
$widest
\end{tabular}}\edef\room{\the\dimexpr\linewidth-\wd0-1pt\relax}}
\footnotesize\measure
\ifdim\room<${wanted}em\scriptsize\setlength{\tabcolsep}{2pt}\measure\fi
\ifdim\room<${needed}em\tiny\measure\fi
\def\share#1#2{\ifdim#1\dimexpr\room\relax<#2 #1\dimexpr\room\relax\else#2\fi}
\begin{longtable}{$shape}
\caption{$caption}$label \\
$head
\endfirsthead
$head
\endhead
$body
\bottomrule
\end{longtable}}
""")
_FIGURE = Template(r"""% Preamble: \usepackage[T1]{fontenc} \usepackage{graphicx}
\begin{figure}[htbp]
\centering
\edef\here{\ifx\CurrentFilePath\empty\else\CurrentFilePath/\fi}% the image is beside this file
\sbox0{\includegraphics{\here $name.pdf}}
\resizebox{\ifdim\wd0>\linewidth\linewidth\else\wd0\fi}{!}{\usebox0}
\caption{$caption}\label{fig:$name}
\end{figure}
""")
_DOCUMENT = Template(r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=25mm]{geometry}
\usepackage{booktabs,graphicx,longtable}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\setlength{\emergencystretch}{3em}\setlength{\parindent}{0pt}\setlength{\parskip}{6pt}
% Nothing floats here, or the tables of several pages would overtake the others.
\makeatletter
\renewenvironment{table}[1][]{\par\bigskip\minipage{\linewidth}\def\@captype{table}}{\endminipage}
\renewenvironment{figure}[1][]{\par\bigskip\minipage{\linewidth}\def\@captype{figure}}{\endminipage}
\makeatother
\begin{document}
\section*{$title}
$text

$parts
\end{document}
""")

_LATEX = {
    **{char: "\\" + char for char in "#$%&_{}"},
    # Braces stop `\\` and booktabs' rules from reading [ or * as an argument.
    **{char: "{" + char + "}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "\N{MULTIPLICATION SIGN}": r"\texttimes{}",
    "\N{EN DASH}": "--",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
}
# What pdfLaTeX can set with the T1 encoding: most of Latin-1 and Latin Extended-A.
_BEYOND_PDFLATEX = (
    r"[^\x20-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e]"
)
_LATEX_SPECIAL = re.compile(
    rf"(?P<known>[{re.escape(''.join(_LATEX))}])|(?P<ligature>([-,'])(?=\3))|"
    rf"(?P<foreign>(?:(?![{re.escape(''.join(_LATEX))}]){_BEYOND_PDFLATEX})+)"
)


def latex_table(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    caption: str,
    name: str = "",
) -> str:
    """A float that shrinks to the line if it must, or a `longtable` if it needs several pages."""
    sides = ["r" if number else "l" for number in numeric]
    widest = [max((row[k] for row in rows), key=len, default="") for k in range(len(sides))]
    is_long = sum(1 + max(map(len, row)) // _LONGEST_LINE for row in rows) > _LINES_ON_A_PAGE
    longest = _LONGEST_NAME if is_long else _LONGEST_LINE
    lengths = {k: len(cell) for k, cell in enumerate(widest) if len(cell) > longest}
    prose = {k: min(length, 100) for k, length in lengths.items() if not numeric[k]}
    shape = list(sides)
    for k, length in prose.items():
        share = sqrt(length) / sum(map(sqrt, prose.values()))  # so that no column is starved
        width = rf"\share{{{share - 0.001:.3f}}}{{{0.56 * length:.1f}em}}"
        shape[k] = f"p{{{width}}}" if is_long else rf"p{{{0.7 * share:.2f}\linewidth}}"
    heads = _headings(headings, sides)

    def line(cells: Sequence[str]) -> str:
        wrapped = (_paragraph(c) if k in prose else latex(c) for k, c in enumerate(cells))
        return " & ".join(wrapped) + r" \\"

    def fixed(cells: Iterable[str]) -> str:
        return " & ".join("" if k in prose else cell for k, cell in enumerate(cells)) + r" \\"

    # Of equally long cells any may be the widest, so a few of each column's are measured.
    samples = [
        sorted(set(column), key=lambda c: (-len(c), c)) for column in zip(*rows, strict=True)
    ]
    measured = zip_longest(*(column[:5] for column in samples), fillvalue="")
    return (_LONG if is_long else _FLOAT).substitute(
        caption=_breakable(caption),
        label=name and rf"\label{{tab:{name}}}",
        shape="".join(shape),
        head="\\toprule\n" + " & ".join(heads) + " \\\\\n\\midrule",
        body="\n".join(map(line, rows)),
        sides="".join(sides),
        widest="\n".join([fixed(heads), *(fixed(map(latex, row)) for row in measured)]),
        wanted=sum(min(length, 30) for length in prose.values()) // 2,
        needed=9 * len(prose),
    )


def latex_figure(name: str, caption: str) -> str:
    """A float for `name`.pdf in the same folder, with the label `fig:name`."""
    return _FIGURE.substitute(name=name, caption=_breakable(caption))


def latex_document(title: str, paragraphs: Iterable[str], parts: Sequence[str]) -> str:
    """A document that inputs the files `parts`."""
    lines = [rf"\input{{{part}}}" for part in parts]
    text = "\n\n".join(map(_breakable, paragraphs))
    return _DOCUMENT.substitute(title=_breakable(title), text=text, parts="\n".join(lines))


def latex(text: str) -> str:
    """`text` for LaTeX. Where pdfLaTeX would stop at a character, it prints the code point."""
    return _LATEX_SPECIAL.sub(_latex_for, one_line(text))


def _latex_for(match: re.Match[str]) -> str:
    if match["known"]:
        return _LATEX[match[0]]
    if match["ligature"]:
        return match[0] + "{}"
    codes = " ".join(f"U+{ord(char):04X}" for char in match[0])
    return rf"{{\ifdefined\Umathchar {match[0]}\else[{codes}]\fi}}"


def _breakable(text: str) -> str:
    """`text` for LaTeX, where a long name may break before a bracket, after a comma, and so on."""

    def pieces(word: str) -> list[str]:
        if len(word) <= 12 or re.fullmatch(r"\W?[A-Za-z]{1,20}\W*", word):
            return [word]
        return re.findall(r"[\[(]?[^-\[(,:/=]{0,9}[^\[(]|.", word)

    words = (r"\allowbreak{}".join(map(latex, pieces(word))) for word in text.split(" "))
    return " ".join(words)


def _paragraph(text: str) -> str:
    """Ragged, without a package. A sentence hangs, so that the next row's start can be seen."""
    hanging = r"\hangindent1em" * (len(text) > _LONGEST_LINE)
    return rf"\rightskip0pt plus1fil{hanging} {_breakable(text)}"


def _headings(headings: Sequence[str], sides: Sequence[str]) -> list[str]:
    words = [word for heading in headings for word in heading.split()]
    upright = len(headings) > 8 and max(map(len, words), default=0) > _LONGEST_HEADING
    return [
        rf"\rotatebox{{90}}{{{latex(heading)}}}"
        if upright and side == "r"
        else _stacked(heading, side)
        for heading, side in zip(headings, sides, strict=True)
    ]


def _stacked(heading: str, side: str) -> str:
    """A heading in short lines, so that it is no wider than its numbers."""
    lines = [
        latex(line) for line in wrap(heading, 8, break_long_words=False, break_on_hyphens=False)
    ]
    if len(lines) < 2:
        return "".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"
