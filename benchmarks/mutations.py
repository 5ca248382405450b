"""Put one fault at a time into the verifier, and see that its tests catch it.

    python -m benchmarks.mutations [FILE ...]     as in `search general/paths`; by default, all

It fails if a mutant survives that is not listed as harmless, or if a listed one does not survive.
It needs a checkout with its tests, and a system that can fork.
"""

import ast
import copy
import importlib
import os
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import NamedTuple, NoReturn

import pytest

ROOT = Path(__file__).parents[1]
# Each file imports only those before it.
THESIS = ("group", "starts", "tables", "bounds", "branching")
GENERAL = tuple(
    f"general/{file}" for file in ("group", "prices", "paths", "bounds", "branching", "sequences")
)
TRUSTED = (*THESIS, *GENERAL, "search", "verdict")
TESTS = [f"{at}test_{name}.py" for at in ("", "general/") for name in ("against_naive", "claims")]
TESTS += ["general/test_sequences.py"]

# Why a mutant cannot let a false bound pass, and the mutants: "file: before => after".
HARMLESS: dict[str, list[str]] = {
    "The lists are equally long.": [
        "group: strict=True => strict=False",
        *["bounds: strict=True => strict=False"] * 4,
        *["general/group: strict=True => strict=False"] * 3,
        "general/prices: strict=True => strict=False",
        "general/paths: strict=True => strict=False",
        "search: strict=True => strict=False",
        "general/bounds: strict=True => strict=False",
    ],
    "It changes only a cache, a shortcut or a count of memory, and no result.": [
        "starts: ({}, {(0, 0): 0}, 0) => ({}, {(0, 0): 0}, 1)",
        "starts: ({}, {(0, 0): 0}, 0) => ({}, {(0, 0): 0}, -1)",
        "starts: tick in ticks or earlier >= supply[bis => earlier >= supply[bisect_right(release",
        "tables: k < len(rest) => False",
        "tables: (row := self._extended.get((after, sta => True",
        "tables: self._extended[after, start, cell, wid => pass",
        "tables: not alive[:-1].any() => False",
        "tables: self.prices.cell => True",
        "tables: first < len(times) => first <= len(times)",
        "tables: first < len(times) => True",
        "bounds: lru_cache(50000) => lru_cache(50001)",
        "bounds: lru_cache(50000) => lru_cache(49999)",
        "bounds: lru_cache(500) => lru_cache(501)",
        "bounds: lru_cache(500) => lru_cache(499)",
        "verdict: nd() * group.cost_unit < bound => nd() * group.cost_unit <= bound",
        *["general/prices: best[0] => best[1]"] * 2,
        *["general/prices: best[0] => best[-1]"] * 2,
        "general/prices: job.time <= length => True",
        "general/paths: stages * len(sets) => len(sets)",
        "general/bounds: lru_cache(50000) => lru_cache(50001)",
        "general/bounds: lru_cache(50000) => lru_cache(49999)",
    ],
    "An array or a list grows by entries that are never used.": [
        "tables: most // cell => most",
        "tables: most // cell + 1 => most // cell + 2",
        "tables: k + 1 => k + 2",
        "tables: self._never(1, self._width(stage)) => self._never(2, self._width(stage))",
        "branching: count - len(room) => count + len(room)",
        "branching: count - len(room) => count",
        "general/paths: (1, grid.count + 1) => (2, grid.count + 1)",
        *["general/paths: grid.count + 1 => grid.count + 2"] * 2,
        "general/paths: (a, 0) => (a, -1)",
        *["general/bounds: grid.count + 1 => grid.count + 2"] * 2,
        "general/sequences: grid.count + 1 => grid.count + 2",
    ],
    "The bound that prunes the sets of jobs gets no higher, and each child is bounded again.": [
        "tables: row[:len(rest)] = rest => pass",
        "tables: row += np.arange(width).astype(row.dty => row -= np.arange(width).astype(row.dty",
        "tables: row += np.arange(width).astype(row.dty => pass",
        "tables: width).astype(row.dtype) * (cell * wai => width).astype(row.dtype)",
        "tables: cell * wait * self.prices.scale => cell * wait",
        "tables: cell * wait * self.prices.scale => self.prices.scale",
        "tables: cell * wait => cell",
        "tables: cell * wait => wait",
        "branching: (count, {}, 0, 0) => (count, {}, 0, 1)",
        "branching: least[i].item(k) - collected <= allowe => True",
        "general/branching: ounds.margins(label)[0] - bounds.plain => "
        "ounds.margins(label)[0] + bounds.plain",
        "general/branching: bounds.margins(label)[0] - bounds.plai => bounds.margins(label)[0]",
        "general/branching: group.splitting => True",
        "general/branching: margin > fill(gainers, space) or any(( => "
        "any((more_urgent(order[k], done[-1]) f",
    ],
    "Cells of any size are valid, and so is any number in place of infinity.": [
        "tables: family.before[-1] + 1 => family.before[-1] + 2",
        "tables: ceil_div(most, 256) => ceil_div(most, 257)",
        "tables: ceil_div(most, 256) => ceil_div(most, 255)",
        "tables: self.family.unprocessed(stage) => False",
        "general/sequences: return 1 => return 2",
    ],
    "It keeps more starts, or bounds from before they were eliminated, which are no higher.": [
        "tables: hsorted(time)] == time < times[-1] => hsorted(time)] == time <= times[-1]",
        "tables: k >= cells => True",
        "bounds: value.cache_clear() => pass",
        "general/bounds: kind[1] < self.grid.tick => kind[1] <= self.grid.tick",
        "general/branching: bounds.allows((f, length), bounds.grid => True",
        "general/sequences: bounds.margin(label)) > 0 => bounds.margin(label)) > 1",
    ],
    "A price of 0 changes no sum.": [
        "bounds: price > 0 => price >= 0",
        "bounds: price > 0 => price > -1",
    ],
    "Every tick has a job released, none is negative, and none follows a batch at the last.": [
        "starts: [0, *accumulate((ceil_div(volume, grou => [1, *accumulate((ceil_div(volume, grou",
        "starts: [0, *accumulate((ceil_div(volume, grou => [-1, *accumulate((ceil_div(volume, gro",
        "starts: {(0, 0): 0} => {(0, 0): -1}",
        "starts: -1 => -2",
    ],
    "The label's own time is among the starts anyway.": [
        "branching: bisect_right => bisect_left",
    ],
    "It chooses between equal labels, or between tables that are both valid.": [
        "search: ds.margin(frontier[0]) < -claim * boun => ds.margin(frontier[0]) <= -claim * bou",
        "search: -claim * bounds.scale => -claim",
        *["search: frontier[0] => frontier[-1]"] * 3,
        "search: label.cost < known.cost => label.cost <= known.cost",
    ],
    "Any precision of the fluid is valid.": [
        "general/group: 10 ** 60 => 11 ** 60",
        "general/group: 10 ** 60 => 9 ** 60",
        "general/group: 10 ** 60 => 10 ** 61",
        "general/group: 10 ** 60 => 10 ** 59",
    ],
    "The value is the same, or is never read.": [
        "bounds: -2 => -3",
        "bounds: start < time => start <= time",
        "general/group: start: int = 0 => start: int = 1",
        "general/group: start: int = 0 => start: int = -1",
        "general/group: instance.due_of(job) or 0 => instance.due_of(job)",
        "general/prices: given.get(k, 0) => given.get(k, -1)",
        "general/paths: jobs[0] => jobs[-1]",
        "general/paths: {0: 0} => {0: -1}",
        "general/paths: old < new => old <= new",
        "general/paths: finishing[i][:, 1] < count => finishing[i][:, 1] <= count",
        "general/paths: (:, 1) => (:, 0)",
        "general/bounds: jobs[0] => jobs[-1]",
        "general/sequences: -never => never",
        "general/sequences: s.max(axis=1).tolist(), 0] => s.max(axis=1).tolist(), -1]",
        "general/sequences: living.nonzero()[0] => living.nonzero()[-1]",
        *["general/sequences: rid.living[t].nonzero()[0] => rid.living[t].nonzero()[-1]"] * 2,
        "search: steps[0] => steps[-1]",
    ],
}

_OPERATORS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
_PAIRS = [("min", "max"), ("minimum", "maximum"), ("any", "all"), ("bisect_left", "bisect_right")]
_OPPOSITE = dict(_PAIRS) | {b: a for a, b in _PAIRS}


class Mutant(NamedTuple):
    file: str
    line: int
    change: str
    tree: ast.Module

    def __str__(self) -> str:
        return f"{self.file}: {self.change}"


def mutants(file: str) -> Iterator[Mutant]:
    """The tree is changed in place, so each mutant lasts until the next is asked for."""
    tree = ast.parse((ROOT / "instances" / "verifier" / f"{file}.py").read_text(encoding="utf-8"))
    for parent, field, index, node in list(_places(tree)):
        forced = field in ("test", "ifs")
        for variant in [*_variants(node), *(map(ast.Constant, (True, False)) if forced else ())]:
            shown = parent if isinstance(node, ast.Constant) else node
            before = ast.unparse(shown)
            _put(parent, field, index, variant)
            after = ast.unparse(shown if shown is parent else variant)
            yield Mutant(file, getattr(node, "lineno", 0), _change(before, after), tree)
            _put(parent, field, index, node)


def _change(before: str, after: str) -> str:
    """At most 38 characters of each, from shortly before they differ."""
    common = max(n for n in range(len(before) + 1) if after.startswith(before[:n]))
    skip = max(0, common - 24)
    return f"{before[skip : skip + 38]} => {after[skip : skip + 38]}"


def _places(parent: ast.AST) -> Iterator[tuple[ast.AST, str, int | None, ast.AST]]:
    """Every node but the types and the calls on `limits`, which can only stop a proof."""
    for field, value in ast.iter_fields(parent):
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST) and field not in (
                "annotation",
                "returns",
                "decorator_list",
            ):
                simple = isinstance(node, ast.Expr | ast.AugAssign)
                if not (simple and "limits." in ast.unparse(node).partition("(")[0]):
                    yield parent, field, index, node
                    yield from _places(node)


def _put(parent: ast.AST, field: str, index: int | None, node: ast.AST) -> None:
    if index is None:
        setattr(parent, field, node)
    else:
        getattr(parent, field)[index] = node


def _variants(node: ast.AST) -> Iterator[ast.AST]:
    def changed(**fields: object) -> ast.AST:
        other = copy.copy(node)
        vars(other).update(fields)
        return other

    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (changed(op=op()) for op in _OPERATORS.get(type(node.op), ()))
    match node:
        case ast.Compare(ops=ops):
            for i, old in enumerate(ops):
                for new in _OPERATORS.get(type(old), ()):
                    yield changed(ops=[*ops[:i], new(), *ops[i + 1 :]])
        case ast.BinOp(left=left, right=right):
            yield from (left, right)
        case ast.BoolOp(values=values):
            yield from values
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from map(ast.Constant, (value + 1, value - 1))
        case ast.Name(id=name) if name in _OPPOSITE:
            yield changed(id=_OPPOSITE[name])
        case ast.Attribute(attr=name) if name in _OPPOSITE:
            yield changed(attr=_OPPOSITE[name])
        case ast.Call(func=ast.Name(id="ceil_div"), args=[a, b]):
            yield ast.BinOp(a, ast.FloorDiv(), b)
        case ast.AugAssign() | ast.Break() | ast.Expr(value=ast.Call() | ast.Yield()):
            yield ast.Pass()
        case ast.Assign(targets=[ast.Subscript()]):
            yield ast.Pass()


class Trial:
    """A pytest plugin that runs the tests as they are, and then in a fork for each mutant."""

    def __init__(self, files: list[str]) -> None:
        self.files = files
        self.count = 0
        self.survivors: list[str] = []
        self.running = 0  # in a fork, the number of the test, which is its exit code if that fails

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for test in session.items:  # this leaves their expected values in the tests' caches
            _run(test)
        timed = sorted(((_run(test), test) for test in session.items), key=lambda pair: pair[0])
        for file in [] if session.testsfailed else self.files:
            tests = [pair for pair in timed if _concerns(pair[1], file)]
            for mutant in mutants(file):
                self.count += 1
                if (child := os.fork()) == 0:
                    self._try(mutant, tests)
                failure = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
                if failure == 0:
                    self.survivors.append(str(mutant))
                    print(f"Survived at line {mutant.line}: {str(mutant)!r}", flush=True)
                elif failure > 0:  # the next mutant is likely to fail the same test
                    tests.insert(0, tests.pop(failure - 1))
        return True

    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if self.running and call.excinfo:
            os._exit(self.running)

    def _try(self, mutant: Mutant, tests: list[tuple[float, pytest.Item]]) -> NoReturn:
        try:
            names = (f"instances.verifier.{file}".replace("/", ".") for file in TRUSTED)
            modules = [*map(importlib.import_module, names)]
            mutated, *later = modules[TRUSTED.index(mutant.file) :]
            code = compile(ast.fix_missing_locations(mutant.tree), mutant.file, "exec")
            exec(code, vars(mutated))
            for module in later:
                importlib.reload(module)
            for number, (seconds, test) in enumerate(tests, start=1):
                self.running = number
                # The timer ends a mutant that hangs, which verifies nothing and counts as caught.
                signal.setitimer(signal.ITIMER_PROF, 1 + 4 * seconds)
                _run(test)
            os._exit(0)
        finally:
            os._exit(1)


def _concerns(test: pytest.Item, file: str) -> bool:
    """Each problem's files have their own tests, and the shared ones have the claims of both."""
    if "sequences" in test.path.name + file:
        return "sequences" in test.path.name and file in ("general/sequences", "search")
    if file in THESIS + GENERAL:
        return (test.path.parent.name == "general") == (file in GENERAL)
    return test.path.name == "test_claims.py"


def _run(test: pytest.Item) -> float:
    """The seconds of CPU that it takes."""
    started = process_time()
    test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
    return process_time() - started


def main() -> None:
    trial = Trial(sys.argv[1:] or list(TRUSTED))
    paths = [str(ROOT / "tests" / "instances" / "verifier" / name) for name in TESTS]
    quiet = ["-p", "no:terminal", "-p", "no:cacheprovider", "--assert=plain", "--capture=no"]
    if pytest.main([*paths, *quiet], plugins=[trial]):
        raise SystemExit("The tests did not pass without any mutation.")
    listed = Counter(m for ms in HARMLESS.values() for m in ms if m.split(":")[0] in trial.files)
    faults = [f"Not listed as harmless: {m!r}" for m in Counter(trial.survivors) - listed]
    faults += [f"Listed, but no survivor: {m!r}" for m in listed - Counter(trial.survivors)]
    total, survived = trial.count, len(trial.survivors)
    print(f"{total} mutants: {total - survived} were caught, and {survived} survived.")
    if faults:
        raise SystemExit("\n".join(faults))
    print("Each of those is listed as harmless.")


if __name__ == "__main__":
    main()
