"""What the lesson's tests share."""

from compare.lesson.blocks import Callout
from compare.lesson.outline import lesson
from compare.lesson.study import Study
from compare.presentation.table import Table


def study_of(instance, **changes):
    settings = {"solver": "milp", "time_limit": 600, "bound": "fdlb", "nodes": 60} | changes
    return Study(instance=instance, **settings)


def blocks_of(instance, name, **changes):
    (part,) = lesson(study_of(instance, **changes), [name])
    return part.blocks


def only(kind, blocks):
    return [block for block in blocks if isinstance(block, kind)]


def callouts(kind, blocks):
    return [" ".join([c.text, *c.points]) for c in only(Callout, blocks) if c.kind == kind]


def column(table: Table, heading):
    place = [each.heading for each in table.columns].index(heading)
    return [row[place] for row in table.rows]
