"""How long work tells its caller that it is moving."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

# Given the number of steps, it yields a function to call as each one ends.
Progress = Callable[[int], AbstractContextManager[Callable[[], None]]]


def no_progress(total: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


Stages = Callable[[str, int], AbstractContextManager[Callable[[], None]]]  # The same, for steps under a label.


def no_stages(label: str, total: int) -> AbstractContextManager[Callable[[], None]]:
    return no_progress(total)
