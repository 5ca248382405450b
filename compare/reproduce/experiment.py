"""`reproduce experiment`: the 126 sets of chapter 4, through the campaign runner."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from compare.campaign.exports import write_csv
from compare.campaign.launch import run_campaign
from compare.campaign.results import Campaign
from compare.presentation.folder import write_page
from compare.reproduce import excess
from compare.reproduce.agreement import agreement, scatter_plots
from compare.reproduce.conclusions import conclusions
from compare.reproduce.measures import BOUNDS, by_set, is_small, searches, summarise
from compare.reproduce.thesis_tables import appendices, chapter_4
from compare.runs.optima import stored_optimum
from compare.runs.progress import Progress
from compare.runs.run import Limits
from instances import InputError, Instance
from instances.generator import THESIS_SETS

_TEMPLATE = Path(__file__).parent / "templates" / "experiment.html"
# The node limit is what ends a search. This only ends one that hangs.
_SEARCH_LIMITS = Limits(time_limit=600)


def chosen_sets(choices: Iterable[str]) -> list[str]:
    """The thesis's sets that match a name, its beginning (`J16`) or a pattern (`*/B/F`)."""
    chosen: set[str] = set()
    for choice in re.findall(r"[^,\s]+", ",".join(choices)):
        pattern = choice.upper().replace("-", "/")
        found = {
            s for s in THESIS_SETS if fnmatchcase(s, pattern) or fnmatchcase(s, f"{pattern}/*")
        }
        if not found:
            raise InputError(
                f"{choice!r} matches none of the thesis's 126 sets: write a name such as "
                "J25/F4/B/F, its beginning such as J16, or a pattern such as '*/B/F'"
            )
        chosen |= found
    if not chosen:
        raise InputError("no set was named")
    return [name for name in THESIS_SETS if name in chosen]


def run_experiment(
    instances: Sequence[Instance],
    out: Path,
    *,
    proof_limits: Limits,
    workers: int,
    scheduler: str | None,
    progress: Progress,
    verify: bool = False,
) -> Campaign:
    """Both searches on every instance, then `bnb` on those whose optimum is not stored.

    A certificate needs an optimal schedule, so with `verify` it runs on them all.
    """
    run = partial(
        run_campaign,
        workers=workers,
        out=out,
        scheduler=scheduler,
        progress=progress,
        schedules=False,
    )
    comparisons = run(instances, BOUNDS.values(), _SEARCH_LIMITS).comparisons
    by_name = {each.name: each for each in comparisons}
    if unknown := [each for each in instances if verify or stored_optimum(each) is None]:
        which = "to verify" if verify else "with no stored optimum"
        progress.notice(f"Running bnb on the instances {which} ({len(unknown):,}).")
        for proof in run(unknown, "bnb", proof_limits, verify=verify).comparisons:
            by_name[proof.name] = replace(proof, runs=by_name[proof.name].runs + proof.runs)
    return Campaign(tuple(by_name.values()))


class Experiment:
    """The report on a campaign of `run_experiment`."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.sets = by_set(campaign.comparisons)
        self.results = {name: summarise(comparisons) for name, comparisons in self.sets.items()}

    def cautions(self) -> list[str]:
        """What a reader must know before trusting the tables."""
        comparisons, cautions = self.campaign.comparisons, []
        if failed := [each for each in comparisons if each.failed]:
            why = [*failed[0].conflicts, *(run.message for run in failed[0].runs if run.message)]
            cautions.append(
                f"A solver failed or was contradicted on {len(failed):,} of {len(comparisons):,} "
                f"instances. The first is {failed[0].name}: {'; '.join(why)}"
            )
        if lost := [each.name for each in comparisons if not searches(each)]:
            cautions.append(
                f"On {len(lost):,} of {len(comparisons):,} instances, {lost[0]} first, a search "
                "neither ended nor met the node limit. They are left out."
            )
        if is_small(self.results):
            cautions.append(
                "There are fewer than the thesis's ten instances a set, so the means are noisier "
                "and agree less with the published ones."
            )
        return cautions

    def findings(self) -> list[str]:
        return excess.excess_sentences(self.sets)

    def write(self, folder: Path) -> Path:
        tables = {
            "agreement": agreement(self.results),
            "conclusions": conclusions(self.results),
            "excess": excess.excess_by_class(self.sets),
            "excess-by-set": excess.excess_by_set(self.sets),
            **chapter_4(self.results),
            **appendices(self.results),
        }
        charts = {**scatter_plots(self.results), "excess": excess.excess_chart(self.sets)}
        write_csv(self.campaign, folder / "runs.csv")
        return write_page(folder, _TEMPLATE, tables, charts, experiment=self)
