"""Every figure of a report: its formula, and its value for a run, a solver and a campaign."""
