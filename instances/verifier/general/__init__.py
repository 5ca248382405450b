"""The verifier's rules for an instance with features. No other instance reaches these files.

The code cites the proofs G1 to G6 of docs/certificates.md. These files must be trusted:

branching.py   a label's children
bounds.py      a label's bound, from the reactors' paths
paths.py       the families' paths, which give another bound where jobs may be split
prices.py      the ticks, the prices, and the knapsack that gives a batch's gain
group.py       some jobs in their smallest units, and two simple bounds
sequences.py   takes the place of the first four where jobs come together and share no batch

witness.py need not be. It builds the better schedule, which the checker then judges.
"""
