"""What the verifier should compute, by sets and recursion, with true infinities and no arrays.

A state is (stage, unfinished, credits), and a label is (time, states, cost).
"""

from functools import cache
from itertools import combinations, count, takewhile
from math import gcd, inf


def ceil(a, b):
    return (a + b - 1) // b


class Problem:
    def __init__(self, instance, positions):
        jobs = [instance.jobs[position] for position in positions]
        self.origin = min(job.release for job in jobs)
        self.time_unit = gcd(instance.processing_time, *(j.release - self.origin for j in jobs))
        volume_unit = gcd(instance.capacity, *(job.volume for job in jobs))
        self.unit = self.time_unit * volume_unit
        self.p = instance.processing_time // self.time_unit
        self.capacity = instance.capacity // volume_unit
        self.jobs = sorted(
            ((job.release - self.origin) // self.time_unit, job.volume // volume_unit, place)
            for place, job in enumerate(jobs)
        )
        names = dict.fromkeys(jobs[place].family for *_, place in self.jobs)
        self.families = [[j for j in self.jobs if jobs[j[2]].family == name] for name in names]
        states = tuple(((0, 0), tuple(range(len(family))), ()) for family in self.families)
        self.root = (0, states, -sum(r * v for r, v, _ in self.jobs))
        self.ticks = sorted({tick for r, _, _ in self.jobs for tick in self._chain(r)})
        self.starts = [self._reachable(f) for f in range(len(self.families))]

    def _chain(self, release):
        batches = sum(ceil(sum(v for _, v, _ in family), self.capacity) for family in self.families)

        def possible(tick):
            supply = sum(ceil(v, self.capacity) for r, v, _ in self.jobs if r <= tick)
            return (tick - release) // self.p < supply and tick < self.jobs[-1][
                0
            ] + self.p * batches

        return takewhile(possible, count(release, self.p))

    def _reachable(self, f):
        @cache
        def from_(stage, time):
            here = {(stage, t) for t in self.ticks if t >= time and self.run(f, stage, t)[1] > 0}
            return here.union(*(from_(self.run(f, stage, t)[0], t + self.p) for _, t in here))

        return from_((0, 0), 0)

    def unprocessed(self, f, stage, time=inf):
        released = sum(v for r, v, _ in self.families[f][stage[0] :] if r <= time)
        return released - stage[1] * self.capacity

    def run(self, f, stage, time):
        if (waiting := self.unprocessed(f, stage, time)) > self.capacity:
            return (stage[0], stage[1] + 1), self.capacity
        return (sum(r <= time for r, _, _ in self.families[f]), 0), waiting

    def children(self, label, starts):
        time, states, cost = label
        unfinished = [family[j] for family, s in zip(self.families, states) for j in s[1]]  # noqa: B905
        for f, state in enumerate(states):
            for start in {time} | {r for r, _, _ in self.families[f] if r > time}:
                paused = any(start >= max(r, time) + self.p for r, _, _ in unfinished)
                if (state[0], start) in starts[f] and not paused:
                    spent = cost + (start + self.p - time) * sum(v for _, v, _ in unfinished)
                    for after in self._outcomes(f, state, start):
                        yield start + self.p, (*states[:f], after, *states[f + 1 :]), spent

    def _outcomes(self, f, state, start):
        """Credits are tagged with the newest job that may use them, and drawn oldest first."""
        family, (stage, unfinished, credits) = self.families[f], state
        after, processed = self.run(f, stage, start)
        waiting = [j for j in unfinished if family[j][0] <= start]
        sizes = range(len(waiting)) if after[1] else [len(waiting)]
        for done in (done for size in sizes for done in combinations(waiting, size)):
            tagged = {j: 0 for j in waiting}  # noqa: C420
            for j, open_to_it, open_to_next in zip(waiting, credits, [*credits[1:], 0]):  # noqa: B905
                tagged[j] = open_to_it - open_to_next
            tagged[waiting[-1]] += processed
            lacking = 0
            for j in done:
                need = family[j][1]
                for tag in waiting[waiting.index(j) :]:
                    drawn = min(need, tagged[tag])
                    tagged[tag], need = tagged[tag] - drawn, need - drawn
                lacking += need
            left = tuple(j for j in unfinished if j not in done)
            twins = any(i < j and family[i][1] == family[j][1] for i in left for j in done)
            if not lacking and not twins:
                open_to = (sum(tagged[tag] for tag in waiting if tag >= j) for j in left)
                yield after, left, tuple(credit for credit in open_to if credit)


class Relaxation:
    """One family under one step's prices."""

    def __init__(self, problem, f, step):
        self.problem, self.f, self.starts = problem, f, problem.starts[f]
        self.jobs, self.scale = problem.families[f], max(step.scale, 1)
        self.cell = min(max(step.cell, 0), sum(v for _, v, _ in problem.jobs))
        self.pi = [step.job_prices[j[2]] if self.cell and step.job_prices else 0 for j in self.jobs]
        self.lambdas = [
            ((time - problem.origin) // problem.time_unit, max(price, 0))
            for time, price in step.time_prices
        ]
        self.batch, self.to_go = cache(self.batch), cache(self.to_go)

    def refund(self, time):
        return sum(price for t, price in self.lambdas if t >= time)

    def rate(self, stage, k):
        return (self.problem.unprocessed(self.f, stage) + k * self.cell) * self.scale

    def finish(self, cells, jobs, stage):
        """The cells of `stage` that can be reached by finishing some jobs, with what that costs."""
        for j in jobs:
            for k, cost in list(cells.items()):
                for to in (k - self.jobs[j][1] // self.cell, k - ceil(self.jobs[j][1], self.cell)):
                    cells[to] = min(cells.get(to, inf), cost - self.pi[j])
        beyond = max(v for _, v, _ in self.jobs) if stage[1] else 1
        return {k: cost for k, cost in cells.items() if 0 <= k * self.cell < beyond}

    def batch(self, stage, start, k):
        after, volume = self.problem.run(self.f, stage, start)
        charge = self.refund(start) - self.refund(start + self.problem.p)
        if not self.cell:
            return after, {0: charge}
        cells = dict.fromkeys((k + volume // self.cell, k + ceil(volume, self.cell)), charge)
        released = [j for j in range(stage[0], len(self.jobs)) if self.jobs[j][0] <= start]
        return after, self.finish(cells, released, after)

    def running(self, stage, start, k):
        after, cells = self.batch(stage, start, k)
        end = start + self.problem.p
        return min((cost + self.to_go(after, end, to) for to, cost in cells.items()), default=inf)

    def to_go(self, stage, time, k):
        if stage[0] == len(self.jobs):
            return 0
        starts = [t for s, t in self.starts if s == stage and t >= time]
        rate, p = self.rate(stage, k), self.problem.p
        return min((rate * (t + p - time) + self.running(stage, t, k) for t in starts), default=inf)

    def entries(self, state, time):
        """(the first start, a cell, what is paid beyond that cell's `to_go` from that start)."""
        stage, unfinished, credits = state
        starts = [t for s, t in self.problem.starts[self.f] if s == stage and t >= time]
        if not starts:
            return []
        k = credits[0] // self.cell if credits and self.cell else 0
        cells = {k: 0}
        if k * self.cell >= max(v for _, v, _ in self.jobs):
            cells = self.finish(cells, unfinished[: len(credits)], stage)
        first, p = min(starts), self.problem.p
        exact = sum(
            self.pi[j] + self.jobs[j][1] * (first + p - time) * self.scale for j in unfinished
        )
        return [(first, k, exact + cost - self.rate(stage, k) * p) for k, cost in cells.items()]

    def value(self, state, time):
        totals = [cost + self.to_go(state[0], t, k) for t, k, cost in self.entries(state, time)]
        return min(totals, default=inf) if state[1] else 0

    def living(self, sources, unpaid):
        """The starts on some path from (state, time, cost) that costs 0 or less with `unpaid`."""
        p, alive, paid = self.problem.p, set(), {}  # by stage, then by time and cell

        def reach(stage, time, k, cost):
            known = paid.setdefault(stage, {})
            known[time, k] = min(known.get((time, k), inf), cost)

        for state, time, others in sources:
            for first, k, cost in self.entries(state, time):
                reach(state[0], first, k, others + cost)
        for stage, start in sorted(self.starts):
            ways = [
                (k, before + self.rate(stage, k) * (start + p - time))
                for (time, k), before in paid.get(stage, {}).items()
                if time <= start
            ]
            if any(cost + self.running(stage, start, k) + unpaid(start) <= 0 for k, cost in ways):
                alive.add((stage, start))
                for k, cost in ways:
                    after, cells = self.batch(stage, start, k)
                    for to, more in cells.items():
                        reach(after, start + p, to, cost + more)
        return alive


class Bounds:
    def __init__(self, problem, claim, step):
        self.problem, self.claim = problem, claim
        self.parts = [Relaxation(problem, f, step) for f in range(len(problem.families))]

    def margin(self, label):
        time, states, cost = label
        highest = self.claim - 1
        p, later = self.problem.p, [t for part in self.parts for _, t in part.starts if t >= time]
        on_the_beat = all((t - time) % p == 0 for t in later)
        while (time >= self.problem.jobs[-1][0] or on_the_beat) and (highest - cost) % p:
            highest -= 1
        values = sum(part.value(states[part.f], time) for part in self.parts)
        return (cost - highest) * self.parts[0].scale + values - self.parts[0].refund(time)

    def eliminate(self, labels):
        def sources(part):
            for label in labels:
                time, state = label[0], label[1][part.f]
                yield state, time, self.margin(label) - part.value(state, time)

        problem, refund = self.problem, self.parts[0].refund

        @cache
        def unpaid(start):
            free = [(label[0], 0) for label in labels]
            free += [(t + problem.p, unpaid(t)) for t in problem.ticks if t < start]
            released = any(r == start for r, _, _ in problem.jobs)
            ways = [(t, before) for t, before in free if t == start or (t < start and released)]
            return min((before + refund(t) - refund(start) for t, before in ways), default=inf)

        problem.starts = [part.living(sources(part), unpaid) for part in self.parts]
