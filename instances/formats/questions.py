"""What a file leaves open and an option can settle. One error asks all of it at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from instances.errors import InputError
from instances.formats.notices import Notify, ignore

Keywords = Mapping[str, Any]  # of `read`
T = TypeVar("T")

_MOST = 20  # questions in one error


class Question(InputError):
    """Its `answer` is the likeliest one. It is proposed to the user, and never assumed."""

    def __init__(self, text: str, **answer: object) -> None:
        super().__init__(text)
        self.answer = answer


class Unsettled(InputError):
    """The questions about a file, with the keywords that answer them."""

    def __init__(self, text: str, answers: Keywords) -> None:
        super().__init__(text, answers)
        self.text, self.answers = text, answers

    def __str__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.answers.items())
        return self.proposing(f"read(..., {keywords})")

    def proposing(self, call: str) -> str:
        return str(InputError(f"{self.text}\nCheck what is guessed here, and try:\n  {call}"))


def asking_all(attempt: Callable[[Keywords, Notify], T], notify: Notify) -> T:
    """The result of `attempt` if it needs no answers. Otherwise an error with every question.

    Each answer is tried out, which brings up the next question and shows that it works.
    """
    texts: list[str] = []
    answers: Keywords = {}
    while len(texts) < _MOST:
        try:
            result = attempt(answers, ignore if texts else notify)
        except InputError as error:
            if not texts and not isinstance(error, Question):
                raise
            if str(error) in texts:
                break
            if not isinstance(error, Question):
                texts.append(f"and then the file needs a change: {error}")
                break
            texts.append(str(error))
            answers = merged(answers, error.answer)
        else:
            if not texts:
                return result
            break
    raise Unsettled(_listing(texts), answers)


def merged(keywords: Keywords, answer: Keywords) -> dict[str, Any]:
    """An answer adds to a list or a mapping, and replaces any other value."""
    result = dict(keywords)
    for name, value in answer.items():
        if isinstance(value, dict):
            value = {**result.get(name, {}), **value}
        elif isinstance(value, list):
            value = [*result.get(name, ()), *value]
        result[name] = value
    return result


def _listing(texts: Sequence[str]) -> str:
    if len(texts) == 1:
        return texts[0]
    return "\n  - ".join([f"{len(texts)} things need settling:", *texts])
