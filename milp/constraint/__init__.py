"""The models for CP-SAT, which `milp.cpsat` solves."""
