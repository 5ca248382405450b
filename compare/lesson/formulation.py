"""The two MILPs as mathematics, for the lesson and for LaTeX.

Constraints are keyed by the name of the function in `milp` that builds their rows. The symbols are
those of docs/glossary.md.
"""

import re
from typing import NamedTuple

SYMBOL = re.compile(r"\b[fjkmprtvBCFJMSX]\b")  # in a sentence


class Formula(NamedTuple):
    tex: str
    plain: str  # for the terminal
    meaning: str
    over: str = ""  # the indices, in TeX


class Formulation(NamedTuple):
    title: str
    data: tuple[Formula, ...]
    variables: tuple[Formula, ...]
    objective: Formula
    constraints: dict[str, Formula]


_JOBS = (
    Formula("r_j", "r[j]", "the release time of job j"),
    Formula("v_j", "v[j]", "its volume"),
    Formula("f_j", "f[j]", "its family"),
    Formula("B", "B", "the reactor's capacity"),
    Formula("p", "p", "the processing time of a batch"),
)

THESIS = Formulation(
    title="The big-M model of Korkmaz (2004)",
    data=(
        *_JOBS,
        Formula("n", "n", "the number of jobs"),
        Formula("N_f", "N[f]", "the number of jobs in family f"),
        Formula(r"\mathit{NF}", "NF", "the number of families"),
        Formula("m", "m", "the number of batch slots; a slot may stay empty"),
        Formula("M", "M", "a number large enough to switch a row off"),
    ),
    variables=(
        Formula(r"X_{jk} \ge 0", "X[j,k] >= 0", "the volume of job j in batch k"),
        Formula(r"J_{jk} \in \{0, 1\}", "J[j,k] binary", "1 if batch k holds any of job j"),
        Formula(r"\mathit{BS}_k \ge 0", "BS[k] >= 0", "the start of batch k"),
        Formula(r"\mathit{BC}_k \ge 0", "BC[k] >= 0", "its completion"),
        Formula(r"F_j \ge 0", "F[j] >= 0", "the volume-weighted flow time of job j"),
    ),
    objective=Formula(
        r"\min \; \sum_{j=1}^{n} F_j",
        "minimise sum(F[j] for all j)",
        "Minimise the total volume-weighted flow time.",
    ),
    constraints={
        "portion": Formula(
            r"X_{jk} \le v_j \, J_{jk}",
            "X[j,k] <= v[j] * J[j,k]",
            "A batch holds some of a job only if its indicator J is 1. This ties the volumes to "
            "the binaries, on which (4), (6) and (8) act.",
            r"\forall j, k",
        ),
        "volume": Formula(
            r"\sum_{k=1}^{m} X_{jk} = v_j",
            "sum(X[j,k] for all k) = v[j]",
            "A job's portions add up to its volume.",
            r"\forall j",
        ),
        "capacity": Formula(
            r"\sum_{j=1}^{n} X_{jk} \le B",
            "sum(X[j,k] for all j) <= B",
            "A batch fits in the reactor.",
            r"\forall k",
        ),
        "family": Formula(
            r"J_{jk} \le \frac{1}{\mathit{NF} - 1} \sum_{f \ne f_j}"
            r" \frac{N_f - \sum_{i \in f} J_{ik}}{N_f}",
            "J[j,k] <= sum(1 - sum(J[i,k] for i in f) / N[f] for f != f[j]) / (NF - 1)",
            "A batch holds one family. The right side is the share of the other families' jobs "
            "that stay out of the batch, averaged over those families. One intruder takes it "
            "below 1, and so forces the binary on the left to 0. With one family it would divide "
            "by zero, and is left out.",
            r"\forall j, k",
        ),
        "sequence": Formula(
            r"\mathit{BS}_k \ge \mathit{BC}_{k-1}",
            "BS[k] >= BC[k-1]",
            "A batch starts once the one before is complete.",
            r"\forall k > 1",
        ),
        "release": Formula(
            r"\mathit{BS}_k \ge r_j - M (1 - J_{jk})",
            "BS[k] >= r[j] - M * (1 - J[j,k])",
            "A batch starts once its jobs are released. For a job that is not in the batch, M "
            "switches the row off.",
            r"\forall j, k",
        ),
        "duration": Formula(
            r"\mathit{BC}_k = \mathit{BS}_k + p",
            "BC[k] = BS[k] + p",
            "A batch takes the processing time.",
            r"\forall k",
        ),
        "flow": Formula(
            r"F_j \ge v_j (\mathit{BC}_k - r_j) - M (1 - J_{jk})",
            "F[j] >= v[j] * (BC[k] - r[j]) - M * (1 - J[j,k])",
            "A job's flow time reaches to the end of every batch that holds some of it. "
            "Minimising brings F down to the last of these.",
            r"\forall j, k",
        ),
    },
)

_RAN_SINCE = r"\mathit{ran}_{ft} - \mathit{ran}_{f a^{-}}"

STRONG = Formulation(
    title="A time-indexed model without a big M",
    data=(
        *_JOBS,
        Formula("t", "t", "a time of the grid: a release plus a multiple of p, up to a horizon"),
        Formula("t^{-}", "t-", "the time of the grid before t"),
        Formula("a", "a", "the release time of some job of family f"),
        Formula(r"\mathit{alone}_j", "alone[j]", "the batches that job j would take alone"),
    ),
    variables=(
        Formula(
            r"\mathit{run}_{ft} \in \{0, 1\}",
            "run[f,t] binary",
            "1 if a batch of family f starts at t",
        ),
        Formula(
            r"\mathit{finish}_{jt} \in \{0, 1\}",
            "finish[j,t] binary",
            "1 if the last batch of job j starts at t; there is none before its release",
        ),
        Formula(
            r"\mathit{idle}_t \in [0, 1]",
            "idle[t] in [0, 1]",
            "1 if the reactor stands free from t to the next time of the grid",
        ),
        Formula(r"\mathit{ran}_{ft}", "ran[f,t]", "the batches of family f started by t"),
        Formula(r"\mathit{done}_{jt}", "done[j,t]", "1 if job j's last batch has started by t"),
    ),
    objective=Formula(
        r"\min \; \sum_{j} \sum_{t \ge r_j} v_j (t + p - r_j) \, \mathit{finish}_{jt}",
        "minimise sum(v[j] * (t + p - r[j]) * finish[j,t] for all j, t)",
        "Each way to finish a job has its own cost, so no row has to be switched off.",
    ),
    constraints={
        "finish_once": Formula(
            r"\sum_{t \ge r_j} \mathit{finish}_{jt} = 1",
            "sum(finish[j,t] for all t) = 1",
            "Each job has one last batch.",
            r"\forall j",
        ),
        "finish_in_a_batch": Formula(
            r"\mathit{finish}_{jt} \le \mathit{run}_{f_j, t}",
            "finish[j,t] <= run[f[j],t]",
            "It is a batch of the job's family.",
            r"\forall j, t",
        ),
        "one_at_a_time": Formula(
            r"\sum_f \mathit{run}_{ft} + \mathit{idle}_t"
            r" = \sum_f \mathit{run}_{f, t-p} + \mathit{idle}_{t^{-}}",
            "sum(run[f,t] for all f) + idle[t] = sum(run[f,t-p] for all f) + idle[t-]",
            "Once free, the reactor starts a batch or idles. At the first time the right side "
            "is 1.",
            r"\forall t",
        ),
        "count_batches": Formula(
            r"\mathit{ran}_{ft} = \mathit{ran}_{f t^{-}} + \mathit{run}_{ft}",
            "ran[f,t] = ran[f,t-] + run[f,t]",
            "A running sum of batches, which keeps the rows below short.",
            r"\forall f, t",
        ),
        "count_finishes": Formula(
            r"\mathit{done}_{jt} = \mathit{done}_{j t^{-}} + \mathit{finish}_{jt}",
            "done[j,t] = done[j,t-] + finish[j,t]",
            "The same for a job's last batch.",
            r"\forall j, t",
        ),
        "capacity": Formula(
            rf"\sum_{{j \in f, r_j \ge a}} v_j \, \mathit{{done}}_{{jt}} \le B ({_RAN_SINCE})",
            "sum(v[j] * done[j,t] for j in f if r[j] >= a) <= B * (ran[f,t] - ran[f,a-])",
            "Take any release in family f. Its jobs that are released from then on and finished "
            "by t must fit in its batches in between. By Hall's theorem portions then exist, so "
            "they need no variables.",
            r"\forall f, a \le t",
        ),
        "cover": Formula(
            rf"\sum_{{j \in S}} \mathit{{alone}}_j \, \mathit{{done}}_{{jt}} \le {_RAN_SINCE}"
            r" + \left\lfloor \sum_{j \in S} (\mathit{alone}_j - v_j / B) \right\rfloor",
            "sum(alone[j] * done[j,t] for j in S)"
            " <= ran[f,t] - ran[f,a-] + floor(sum(alone[j] - v[j] / B for j in S))",
            "The same in whole batches, for chosen times and sets S of jobs of family f, counted "
            "from the first release in S. It forbids no schedule, and tightens the relaxation.",
            r"\text{some } S, t",
        ),
    },
)

FORMULATIONS = {"milp-thesis": THESIS, "milp": STRONG}
