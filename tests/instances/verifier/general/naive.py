"""What the verifier should compute for a general instance, by sets and recursion.

It follows docs/general-search.md word for word, with true infinities and no arrays. A label is
(level, (free, states), cost), and a state is (stage, unfinished, credits).
"""

from collections import namedtuple
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil, gcd, inf

Job = namedtuple("Job", "r v place p w d")


def cost(job, end):
    return job.w * max(end - job.d, 0)


def ahead(i, j):
    return i < j and i.v <= j.v and i.w >= j.w and i.d <= j.d


def subsets(items):
    return (part for size in range(len(items) + 1) for part in combinations(items, size))


class Problem:
    def __init__(self, instance, positions):
        given = [instance.jobs[position] for position in positions]
        batches = [
            instance.time_of(j) for j in given for _ in range(0, j.volume, instance.capacity)
        ]
        first, last = min(j.release for j in given), max(j.release for j in given)
        self.m, self.splitting = min(instance.reactors, len(batches)), instance.splitting
        dues = [min(instance.due_of(job), last + sum(batches)) for job in given]
        hour = gcd(*batches, *(date - first for date in dues + [job.release for job in given]))
        litre = gcd(instance.capacity, *(job.volume for job in given))
        coin = gcd(*map(instance.weight_of, given))
        self.unit = hour * coin
        self.jobs = sorted(
            Job(
                (job.release - first) // hour,
                job.volume // litre,
                place,
                instance.time_of(job) // hour,
                instance.weight_of(job) // coin,
                (dues[place] - first) // hour,
            )
            for place, job in enumerate(given)
        )
        self.capacity = min(instance.capacity // litre, sum(job.v for job in self.jobs))
        self.last = (last - first + sum(sorted(batches)[1:]) // self.m) // hour
        names = dict.fromkeys(given[job.place].family for job in self.jobs)
        self.families = [[j for j in self.jobs if given[j.place].family == name] for name in names]
        states = tuple(((0, 0), tuple(range(len(jobs))), ()) for jobs in self.families)
        self.root = (0, ((0,) * self.m, states), 0)

    def alone(self):
        rounds = {job: ceil(ceil(job.v / self.capacity) / self.m) for job in self.jobs}
        return sum(cost(job, job.r + rounds[job] * job.p) for job in self.jobs)

    def fluid(self):
        """One unit of room times time after the other."""
        left, supply = {job: job.v * job.p for job in self.jobs}, self.m * self.capacity
        total, clock = sum(job.w * (Fraction(job.p, 2) - job.d) for job in left), 0
        while any(left.values()):
            if ready := [job for job in left if left[job] and job.r * supply <= clock]:
                job = max(ready, key=lambda job: Fraction(job.w, job.v * job.p))
                total += Fraction(job.w * (2 * clock + 1), job.v * job.p * 2 * supply)
                left[job] -= 1
            clock += 1
        return total

    def run(self, f, stage, start):
        """The next stage, or None if nothing waits."""
        released = [job for job in self.families[f] if job.r <= start]
        waiting = sum(job.v for job in released[stage[0] :]) - stage[1] * self.capacity
        if waiting > 0:
            return (stage[0], stage[1] + 1) if waiting > self.capacity else (len(released), 0)
        return None

    def children(self, label):
        """Each with its batch's kind and start."""
        level, (free, states), spent = label
        left = [[self.families[f][j] for j in state[1]] for f, state in enumerate(states)]
        for f, jobs in enumerate(left):
            for start in {free[0]} | {job.r for job in jobs if job.r > free[0]}:
                if any(start >= max(free[0], j.r) + j.p for some in left for j in some):
                    continue
                waiting = [job for job in jobs if job.r <= start]
                for done in subsets(waiting) if waiting else ():
                    length = max(job.p for job in done or waiting)
                    after = tuple(sorted(max(t, start) for t in (start + length, *free[1:])))
                    state = self._state(f, states[f], start, waiting, done)
                    shifted = self.splitting or start in (free[0], *(job.r for job in done))
                    credit = dict(zip(waiting, states[f][2], strict=False))
                    twins = any(
                        self._twin(i, j, start, start + length, after[0], credit)
                        for i in set(waiting) - set(done)
                        for j in done
                    )
                    if state and shifted and not twins:
                        split = self.splitting and len(done) < len(waiting)
                        changed = (*states[:f], state, *states[f + 1 :])
                        dearer = spent + sum(cost(job, start + length) for job in done)
                        child = (level + len(done) + split, (after, changed), dearer)
                        yield child, (f, length), start

    def _state(self, f, state, start, waiting, done):
        """Credits are tagged with the newest job that may use them, and drawn oldest first."""
        stage, unfinished, credits = state
        left = tuple(j for j in unfinished if self.families[f][j] not in done)
        if not self.splitting:
            return 0 < sum(job.v for job in done) <= self.capacity and (stage, left, ())
        if (stage := self.run(f, stage, start))[1] == 0:
            return len(done) == len(waiting) and (stage, left, ())
        open_to = [*credits, *[0] * (len(waiting) + 1)]
        tagged = [open_to[i] - open_to[i + 1] for i in range(len(waiting))]
        tagged[-1] += self.capacity
        for job in done:
            need = job.v
            for i in range(waiting.index(job), len(waiting)):
                drawn = min(need, tagged[i])
                tagged[i], need = tagged[i] - drawn, need - drawn
            if need:
                return None
        credits = [sum(tagged[i:]) for i, job in enumerate(waiting) if job not in done]
        return stage, left, tuple(credit for credit in credits if credit)

    def _twin(self, i, j, start, end, next_free, credit):
        mine, yours = (i.w, i.p, -i.v, -i.d), (j.w, j.p, -j.v, -j.d)
        return (
            ((i.v == j.v or (self.splitting and i.v < j.v)) and i.p <= end - start)
            and (i.w >= j.w and i.p >= j.p and i.d <= max(j.d, end))
            and (end <= next_free + i.p and credit.get(i, 0) >= credit.get(j, 0))
            and (mine > yours or (mine == yours and i < j))
        )


class Bounds:
    """`living` holds (kind, tick), and `eliminate` changes it."""

    def __init__(self, problem, claim, g, living, step):
        self.problem, self.claim, self.g, self.living = problem, claim, g, living
        self.scale, self.count = max(step.scale, 1), problem.last // g + 1
        self.rents = {k: max(rent, 0) for k, rent in step.time_prices if k < self.count}
        self.has_paths = problem.splitting and bool(step.time_prices)
        self.price = {}
        for job in problem.jobs:
            given = step.job_prices[job.place] if step.job_prices and job.p >= g else 0
            self.price[job] = given * job.v if problem.splitting else given
        self.arcs = [[] for _ in range(self.count)]
        for kind, k in living:
            self.arcs[k].append((kind, k + kind[1] // g, self.gain(kind, k)))
        self.value, self.path = cache(self.value), cache(self.path)

    def profit(self, job, start, length):
        return self.price[job] - self.scale * cost(job, max(start, job.r) + length)

    def poured(self, jobs, start, room):
        units = [-(-self.profit(j, start, j.p) // j.v) for j in jobs for _ in range(j.v)]
        return sum(sorted((unit for unit in units if unit > 0), reverse=True)[:room])

    def gain(self, kind, k):
        """As it is, and with no negative profits."""
        (f, length), capacity, g = kind, self.problem.capacity, self.g
        jobs = [job for job in self.problem.families[f] if job.p <= length and job.r < (k + 1) * g]
        if self.problem.splitting:
            return (self.poured(jobs, k * g, capacity),) * 2
        coarse = 1 if capacity <= 127 else capacity // 128 + 1
        sets = [
            [self.profit(job, k * g, length) for job in some]
            for some in subsets(jobs)
            if sum(job.v // coarse for job in some) <= capacity // coarse
            and length in (job.p for job in some)
        ]
        return max(map(sum, sets)), max(sum(max(x, 0) for x in profits) for profits in sets)

    def value(self, k, raised=False):
        if k >= self.count:
            return 0
        batches = (self.value(to, raised) - gains[raised] for _, to, gains in self.arcs[k])
        return min([self.value(k + 1, raised), *batches])

    def refund(self, k):
        return sum(rent for tick, rent in self.rents.items() if tick >= k)

    def path(self, f, stage, unfinished, k):
        if not unfinished or k >= self.count:
            return inf if unfinished else 0
        jobs, g, best = self.problem.families[f], self.g, self.path(f, stage, unfinished, k + 1)
        ticks, finished = jobs[0].p // g, set(range(len(jobs))) - set(unfinished)
        for start in range(k * g, min((k + 1) * g, self.problem.last + 1)):
            after = self.problem.run(f, stage, start)
            if after and all(jobs[j].r <= start for j in finished if j >= stage[0]):
                waiting = [j for j in unfinished if jobs[j].r <= start]
                for done in subsets(waiting) if after[1] else [waiting]:
                    volume = sum(jobs[j].v for j in {*finished, *done} if j >= after[0])
                    left = tuple(j for j in unfinished if j not in done)
                    overtakes = any(ahead(jobs[i], jobs[j]) for i in left for j in done)
                    if volume <= after[1] * self.problem.capacity and not overtakes:
                        paid = self.scale * sum(cost(jobs[j], start + jobs[j].p) for j in done)
                        paid += self.refund(k) - self.refund(k + ticks)
                        onward = self.path(f, after, left, k + ticks * (self.problem.m == 1))
                        best = min(best, paid + onward)
        return best

    def margins(self, label):
        _, (free, states), spent = label
        plain = raised = paths = (spent - (self.claim - 1)) * self.scale
        for f, (stage, unfinished, credits) in enumerate(states):
            jobs = [self.problem.families[f][j] for j in unfinished]
            gain = self.poured(jobs[: len(credits)], free[0], max(credits, default=0))
            lone = {job: self.scale * cost(job, max(free[0], job.r) + job.p) for job in jobs}
            plain += sum(self.price[job] for job in jobs) - gain
            raised += sum(max(self.price[job], lone[job]) for job in jobs) - gain
            paths += self.path(f, stage, unfinished, free[0] // self.g) if self.has_paths else 0
        for k in (time // self.g for time in free):
            plain, raised = plain + self.value(k), raised + self.value(k, True)
            paths -= self.refund(k)
        return [plain, raised, paths][: 2 + self.has_paths]

    def eliminate(self, labels):
        sources = [(t // self.g, self.margins(label)[0]) for label in labels for t in label[1][0]]
        arcs = [(k, *arc) for k, some in enumerate(self.arcs) for arc in some]

        @cache
        def reach(k):
            direct = [margin - self.value(tick) for tick, margin in sources if tick <= k]
            return min(
                [inf, *direct, *(reach(i) - gains[0] for i, _, to, gains in arcs if to <= k)]
            )

        for k, kind, to, gains in arcs:
            if reach(k) - gains[0] + self.value(to) > 0:
                self.living.remove((kind, k))

    def children(self, label):
        return sorted(
            child
            for child, kind, start in self.problem.children(label)
            if (kind[1] < self.g or (kind, start // self.g) in self.living)
            and max(self.margins(child)) <= 0
        )
