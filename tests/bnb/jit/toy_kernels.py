"""A solver in miniature, with each of the decorators."""

from typing import NamedTuple

import numpy as np

from bnb import jit


class Pair(NamedTuple):
    left: np.ndarray
    right: np.ndarray


@jit.view
def tail(values):
    return values[1:]


@jit.inexact
def first_two(values):
    return values[0] + values[1]


@jit.traceable
def double(x):
    return 2 * x


@jit.inlined
def add(x, y):
    return x + y


@jit.allocating
def sevens(count):
    values = np.empty(count)
    for index in range(count):
        values[index] = 7
    return values


@jit.kernel
def pairs():
    return Pair(sevens(3), sevens(1)), sevens(1)


@jit.lean_kernel
def total(pair):
    jit.give_way()
    return double(add(first_two(tail(pair.left)), pair.right[0]))


@jit.interruptible
def solve(instance, control):
    """42, once it is told to stop."""
    while not control.interrupted:
        pairs()
    return int(total(pairs()[0]))
