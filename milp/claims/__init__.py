"""From an engine's decisions to a schedule and a claim, and what is refused or not believed."""
