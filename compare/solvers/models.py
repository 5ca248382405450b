"""A user's `build(instance) -> Formulation` as a solver."""

import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from instances import Claim, Control, InputError, Instance, check

_CONTROL = re.compile(r"_*(c|ctl|ctrl|control)?")


def is_builder(function: Callable[..., object]) -> bool:
    """Whether it wants the instance alone. A solver's second parameter is its `control`."""
    if inspect.isbuiltin(function):
        return False
    try:
        signature = inspect.signature(_without_ours(function))
        signature.bind("instance")
    except (TypeError, ValueError):
        return False
    first, *rest = (p for p in signature.parameters.values() if p.kind < p.KEYWORD_ONLY)
    if any(p.kind is p.VAR_POSITIONAL for p in (first, *rest)):
        return False
    return not (rest and _CONTROL.fullmatch(rest[0].name))


def _without_ours(build: Callable[..., object]) -> Callable[..., object]:
    """A partial may hold `engine` and `presolve`, which are not for the function itself."""
    if not isinstance(build, partial):
        return build
    own = {key: value for key, value in build.keywords.items() if key not in ("engine", "presolve")}
    return partial(build.func, *build.args, **own)


def as_solver(build: Callable[..., object]) -> Callable[..., Claim]:
    """Its options are `engine`, `presolve`, and the parameters of `build` after the instance."""
    from milp.data import Data
    from milp.engines import DEFAULT_ENGINE, solving
    from milp.linear.own_model import OwnModel

    bound, build = getattr(build, "keywords", {}), _without_ours(build)

    def solve(
        instance: Instance,
        control: Control,
        *,
        engine: str = DEFAULT_ENGINE,
        presolve: bool = bound.get("presolve", True),
        **options: Any,
    ) -> Claim:
        def model(data: Data, control: Control) -> OwnModel:
            return OwnModel(data, partial(build, **options), check)

        data = Data.of(instance, rescale=False)
        return solving.solve(model, data, control, engine=engine, presolve=presolve)

    ours = dict(list(inspect.signature(solve).parameters.items())[:-1])
    theirs = list(inspect.signature(build).parameters.values())
    if not theirs or any(p.name == "control" and p.default is p.empty for p in theirs):
        raise InputError("a model's function takes the instance, and then only its options")
    if taken := ours.keys() & {p.name for p in theirs[1:]}:
        raise InputError(f"its parameter {min(taken)} has a name that is taken: rename it")
    options = [
        p if p.kind is p.VAR_KEYWORD else p.replace(kind=p.KEYWORD_ONLY)
        for p in theirs[1:]
        if p.kind is not p.VAR_POSITIONAL
    ]
    vars(solve)["__signature__"] = inspect.Signature([*ours.values(), *options])
    return solve
