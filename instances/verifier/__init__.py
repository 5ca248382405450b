"""The verifier of certificates. docs/certificates.md has its proofs, whose numbers the code cites.

A fault in these files could let a false bound pass, so they must be trusted:

verdict.py     the checker judges the schedule, and the groups' bounds add up
search.py      follows the hints' steps until no label is left
branching.py   a label's children
bounds.py      a label's bound, from its families' tables
tables.py      one family's Lagrangian relaxation
starts.py      the times at which each family can run a batch
group.py       some jobs in their smallest units, their stages, and two simple bounds
general/       takes the place of the last five for an instance with features, and only then

These need not be, as long as the first hands on nothing but whole numbers:

hints.py       reads the hints
limits.py      time, memory and progress
witness.py     builds the better schedule, which the checker then judges
"""
