"""Text and tables in LaTeX."""

import re
from collections.abc import Sequence
from string import Template
from textwrap import wrap

from compare.presentation.escaping import one_line

_ROWS_ON_A_PAGE = 40
_LONGEST_LINE = 45  # characters; a column with a longer cell is set as paragraphs

_FLOAT = Template(r"""% Preamble: \usepackage[T1]{fontenc} \usepackage{booktabs,graphicx}
\begin{table}[htbp]
\centering\small\setlength{\tabcolsep}{4pt}
\caption{$caption}\smallskip
\providecommand{\resizebox}[3]{#3}% without graphicx, a wide table is left as it is
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
\begin{tabular}{$shape}
$head
$body
\bottomrule
\end{tabular}}
\end{table}
""")
_LONG = Template(r"""% Preamble: \usepackage[T1]{fontenc} \usepackage{booktabs,longtable}
{\footnotesize\setlength{\tabcolsep}{3pt}
\begin{longtable}{$shape}
\caption{$caption} \\
$head
\endfirsthead
$head
\endhead
$body
\bottomrule
\end{longtable}}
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
    headings: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], caption: str
) -> str:
    """A float that shrinks to the line if it must, or a `longtable` if it needs several pages."""
    sides = ["r" if number else "l" for number in numeric]
    prose = [any(len(row[k]) > _LONGEST_LINE for row in rows) for k in range(len(sides))]
    paragraph = rf"p{{{0.6 / max(1, sum(prose)):.2f}\linewidth}}"
    return (_LONG if len(rows) > _ROWS_ON_A_PAGE else _FLOAT).substitute(
        caption=latex(caption),
        shape="".join(paragraph if wraps else s for s, wraps in zip(sides, prose, strict=True)),
        head="\\toprule\n" + " & ".join(map(_stacked, headings, sides)) + " \\\\\n\\midrule",
        body="\n".join(" & ".join(map(latex, row)) + r" \\" for row in rows),
    )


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


def _stacked(heading: str, side: str) -> str:
    """A heading in short lines, so that it is no wider than its numbers."""
    lines = [
        latex(line) for line in wrap(heading, 8, break_long_words=False, break_on_hyphens=False)
    ]
    if len(lines) < 2:
        return "".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"
