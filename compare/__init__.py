"""Run solvers side by side and cross-check what they claim."""

from compare.api import certify, cross_check, solve
from compare.campaign.launch import run_campaign
from compare.campaign.results import Campaign
from compare.campaign.store.reader import load
from compare.frames import plan_frames, runs_frame
from compare.runs.progress import Progress
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison, Verdict
from compare.validation.api import validate

__all__ = [
    "Campaign",
    "Comparison",
    "Limits",
    "Progress",
    "Run",
    "Verdict",
    "certify",
    "cross_check",
    "load",
    "plan_frames",
    "run_campaign",
    "runs_frame",
    "solve",
    "validate",
]
