"""The Lagrangian dual: choose the multipliers that give the highest bound."""
