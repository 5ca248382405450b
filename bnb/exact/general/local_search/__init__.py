"""Good schedules, with no claim about them: a greedy rule, and simulated annealing."""
