"""The rules that can be switched off, so that tests can hold each one to the same optimum.

They are bits of a plain int because kernels read them. docs/proofs.md proves each.
"""

TWINS = 1  # of two equal jobs, the older finishes no later
COVERED = 2  # the next job to finish is never one that its credit already covers
RESIDUE = 4  # after the last release, cost comes in multiples of p
DOMINANCE = 8  # between labels that differ in time or tags; equal ones always merge
FULLEST = 16  # before a family's last batch, finish the most volume; in the graphs only
GRAPHS = 32  # where families are small, search their graphs first
IMITATE = 64  # and there, read the multipliers off the first schedule; any would be valid
ALL = 127
