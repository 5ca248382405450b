"""The optimum by exhaustive search: slow, obvious, and independent of every solver.

It tries every order in which jobs can finish, grouped into batches in every way, and assumes
none of the solvers' pruning rules.
"""

from functools import cache
from itertools import combinations


def optimum(instance):
    """The least cost, for any combination of features. Practical up to about six jobs."""
    jobs, capacity = instance.jobs, instance.capacity
    time = [instance.time_of(job) for job in jobs]
    weight = [0 if instance.due_of(job) is None else instance.weight_of(job) for job in jobs]
    due = [instance.due_of(job) or 0 for job in jobs]

    def fits(batches, finish):
        """Can the finished jobs be poured into the batches between release and finish?

        Pouring the job that must finish first is exact (earliest deadline first).
        """
        left = {j: jobs[j].volume for j in sorted(finish, key=finish.get)}
        for k, (start, family) in enumerate(batches):
            room = capacity
            for j in left:
                may = k <= finish[j] if instance.splitting else k == finish[j]
                if may and jobs[j].family == family and jobs[j].release <= start:
                    poured = min(room, left[j])
                    left[j] -= poured
                    room -= poured
        return not any(left.values())

    @cache
    def subsets(items):
        sizes = range(len(items), -1 if instance.splitting else 0, -1)
        return [part for size in sizes for part in combinations(items, size)]

    best = float("inf")

    def extend(free, batches, finish, cost):
        """Batches come in order of start, so the next can have the reactor that is free first."""
        nonlocal best
        now = max([free[0], *(start for start, _ in batches)])
        rest = [j for j in range(len(jobs)) if j not in finish]
        # Each unfinished job still needs a batch of its own or a shared one.
        least = sum(weight[j] * max(max(now, jobs[j].release) + time[j] - due[j], 0) for j in rest)
        if cost + least >= best:
            return
        if not rest:
            best = cost
            return
        # A batch that starts later than both its jobs and the batch before can be moved left.
        for start in sorted({max(now, jobs[j].release) for j in rest}):
            for family in sorted({jobs[j].family for j in rest}):
                ready = tuple(
                    j for j in rest if jobs[j].family == family and jobs[j].release <= start
                )
                # If the batches so far could finish all these jobs, this one would only delay them.
                if fits(batches, finish | dict.fromkeys(ready, len(batches))):
                    continue
                longer = [*batches, (start, family)]
                for done in subsets(ready):
                    finished = finish | dict.fromkeys(done, len(batches))
                    if fits(longer, finished):
                        end = start + max(time[j] for j in done or ready)
                        late = sum(weight[j] * max(end - due[j], 0) for j in done)
                        extend(sorted([end, *free[1:]]), longer, finished, cost + late)

    extend([0] * instance.reactors, [], {}, 0)
    return best
