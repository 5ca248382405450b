"""A formulation as a LaTeX document, with the instance's data."""

from collections.abc import Iterable
from string import Template

from compare.lesson.formulation import FORMULATIONS, SYMBOL, Formula
from compare.presentation.latex import latex
from instances import InputError, Instance
from instances.features import in_words
from milp.data import Data
from milp.thesis import enough_slots, smallest_m

MOST_JOBS = 200

_SUBJECT_TO = r"\text{s.t.} \quad"
_DOCUMENT = Template(r"""\documentclass{article}
\usepackage{amsmath,booktabs,longtable}
\usepackage[margin=25mm]{geometry}
\ifdefined\Umathchar\else\usepackage[T1]{fontenc}\fi
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\setlength{\parindent}{0pt}
\begin{document}
\section*{$title}

\subsection*{Data}
$data

\subsection*{Variables}
$variables

\subsection*{Model}
% To use the model elsewhere, copy this environment. It needs amsmath alone.
\begin{align}
$model
\end{align}
\begin{description}
$meanings
\end{description}

\subsection*{Instance: $name}
$values.$rest
\begin{longtable}{rlrrl}
\toprule
$$j$$ & Job & $$r_j$$ & $$v_j$$ & $$f_j$$ \\
\midrule
\endhead
$jobs
\bottomrule
\end{longtable}
\end{document}
""")


def document(instance: Instance, model: str) -> str:
    """Numbers are the instance's own, and not rescaled."""
    if instance.features:
        raise InputError(
            "the formulations in LaTeX are those of the thesis's problem, and cannot express "
            f"{in_words(instance.features)}; write the model milp to a file that ends in .lp"
        )
    formulation = FORMULATIONS[model]
    rows = formulation.constraints.items()
    objective = formulation.objective.tex.replace(r"\min \;", r"\min \quad &", 1) + r" \notag"
    constraints = [
        rf"{'' if k else _SUBJECT_TO} & {row.tex} && {row.over} \label{{{model}:{name}}}".lstrip()
        for k, (name, row) in enumerate(rows)
    ]
    left_out = len(instance.jobs) - MOST_JOBS
    legend = latex(f" In these whole numbers, {instance.terms.legend()}.") if instance.units else ""
    return _DOCUMENT.substitute(
        title=formulation.title,
        data=_symbols(formulation.data),
        variables=_symbols(formulation.variables),
        model=" \\\\\n".join([objective, *constraints]),
        meanings="\n".join(rf"\item[\eqref{{{model}:{n}}}] {_prose(r.meaning)}" for n, r in rows),
        name=_short(instance.name),
        values=", ".join(f"${name} = {value}$" for name, value in _values(instance, model).items()),
        rest=legend + f" The table leaves out the last {left_out} jobs." * (left_out > 0),
        jobs="\n".join(
            rf"{j} & {_short(job.id)} & {job.release} & {job.volume} & {_short(job.family)} \\"
            for j, job in enumerate(instance.jobs[:MOST_JOBS], start=1)
        ),
    )


def _symbols(symbols: Iterable[Formula]) -> str:
    lines = (rf"${symbol.tex}$ & {_prose(symbol.meaning)} \\" for symbol in symbols)
    return "\n".join([r"\begin{tabular}{ll}", *lines, r"\end{tabular}"])


def _values(instance: Instance, model: str) -> dict[str, int]:
    values = {"B": instance.capacity, "p": instance.processing_time}
    if model == "milp-thesis":
        data = Data.of(instance, rescale=False)
        slots = enough_slots(data)
        values |= {"n": len(instance.jobs), r"\mathit{NF}": len(instance.families)}
        values |= {"m": slots, "M": smallest_m(data, slots)}
    return values


def _prose(meaning: str) -> str:
    return SYMBOL.sub(r"$\g<0>$", latex(meaning))


def _short(name: str) -> str:
    return latex(name if len(name) <= 40 else name[:37] + "...")
