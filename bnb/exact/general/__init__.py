"""The general problem: weights, due dates, own times, several reactors and whole jobs.

It stands on the same search as the thesis's problem, with a bound and labels of its own.
docs/general-search.md describes it, and proves each rule.
"""
