"""JSON as text: strict about what could be misread, and written one job or batch a line."""

import json
from collections import Counter
from decimal import Decimal, InvalidOperation
from itertools import count
from typing import Any

from instances.errors import InputError
from instances.formats.limits import MAX_NESTING, MAX_VALUES, check_limit
from instances.text import brief

_TOO_DEEP = f"the JSON is nested too deeply: the limit is {MAX_NESTING} levels"


def parse_json(text: str, most_jobs: int | None = None, most_fractions: int = MAX_VALUES) -> Any:
    """The document in `text`. Fractions come as Decimals, so that no digit is lost."""
    jobs, fractions = count(1), count(1)

    def fraction(digits: str) -> Decimal:
        check_limit(next(fractions), most_fractions, "numbers with a fraction")
        return Decimal(digits)

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = _object(pairs)
        if most_jobs and "release" in found:  # stop at the limit, not at the end of a huge file
            check_limit(next(jobs), most_jobs, "jobs")
        return found

    check_limit(sum(map(text.count, ",[")), MAX_VALUES, "values")
    try:
        document = json.loads(text, object_pairs_hook=members, parse_float=fraction, parse_int=_int)
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 20) : error.pos + 20]
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}, near {near!r}: "
            f"{error.msg.removesuffix(' at')}"
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InvalidOperation:
        raise InputError("a number's exponent is out of range") from None
    _refuse_deep_nesting(document)
    return document


def format_json(document: dict[str, Any]) -> str:
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def entry(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return "{\n" + ",\n".join(f'  "{k}": {entry(value)}' for k, value in document.items()) + "\n}\n"


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = f"job {brief(members['id'])}" if "id" in members else "one object"
        raise InputError(f"duplicate key {brief(name)} in {owner}")
    return members


def _int(digits: str) -> int | Decimal:
    # int() refuses very long numbers here, where the job and the field are not known.
    return int(digits) if len(digits) < 100 else Decimal(digits)


def _refuse_deep_nesting(document: object) -> None:
    level = [[document]]
    for _ in range(MAX_NESTING + 1):
        level = [
            [*item.values()] if isinstance(item, dict) else item
            for items in level
            for item in items
            if isinstance(item, (dict, list))
        ]
    if level:
        raise InputError(_TOO_DEEP)
