"""Where all jobs are released together and no two fit in one batch, a schedule is only a sequence
of jobs for each reactor. Paths and branching can then follow much stricter rules.
"""
