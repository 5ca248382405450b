"""A claim about an instance's optimum, with what it takes to check it. Nothing in it is trusted."""

from dataclasses import dataclass, field

from instances.fields import require, whole
from instances.schedule import MAX_START, Schedule


@dataclass(frozen=True)
class Certificate:
    """The claim that `schedule` is valid, and that no schedule costs less than `bound`.

    `hints` is plain JSON data. It can make `verify` quick or slow, but never wrong.
    """

    bound: int
    schedule: Schedule
    hints: object = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "bound", whole(self.bound, "bound", least=0, most=MAX_START**2))
        require(Schedule, self.schedule, "the schedule")
