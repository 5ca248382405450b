"""Many runs: finding those that are missing, having them made, storing and exporting them."""

from compare.campaign.launch import Interrupted, run_campaign
from compare.campaign.results import Campaign

__all__ = ["Campaign", "Interrupted", "run_campaign"]
