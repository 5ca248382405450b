"""Taking JSON objects and arrays apart, with errors that say where."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from instances.errors import InputError
from instances.formats.limits import MAX_KEYS, check_limit
from instances.formats.notices import Notify, listed
from instances.formats.values.concerns import concern_about
from instances.formats.values.names import is_set_aside, match_names
from instances.formats.values.units import MEASURES, Unit, unit_in_name
from instances.text import brief


@dataclass
class Members:
    """Picks the fields out of objects of one kind, and remembers the keys it passed over."""

    required: Collection[str]
    optional: Collection[str] = ()
    guarded: bool = False  # refuse an unknown key that looks as if it matters
    _ignored: dict[str, None] = field(default_factory=dict)
    _keys: dict[tuple[str, ...], dict[str, str]] = field(default_factory=dict)

    def of(self, value: object, what: str) -> dict[str, Any]:
        if not isinstance(value, dict):
            wanted = ", ".join(self.required)
            raise InputError(f"{what} must be an object with {wanted}, not {brief(value)}")
        names = tuple(value)
        if names not in self._keys:  # most objects of a kind have the same keys
            self._keys[names] = self._match(names, what)
        return {
            name: value[key]
            for name, key in self._keys[names].items()
            if value[key] is not None or name in self.required  # null is as good as absent
        }

    def units(self, name: str) -> Iterator[Unit]:
        """The units in the keys that have stood for a field, as in `release (h)`."""
        for key in dict.fromkeys(keys[name] for keys in self._keys.values() if name in keys):
            if unit := unit_in_name(key, MEASURES[name]):
                yield unit._replace(where=f"the key {brief(key)}")

    def report(self, notify: Notify) -> None:
        if self._ignored:
            notify(f"ignored keys: {listed(self._ignored)}")

    def _match(self, names: Sequence[str], what: str) -> dict[str, str]:
        fields = [*self.required, *self.optional]
        if set(self.required) <= set(names) <= set(fields):
            return {name: name for name in names}
        check_limit(len(names), MAX_KEYS, "keys in an object")
        usable = [name for name in names if not is_set_aside(name)]
        try:
            keys = {name: usable[place] for name, place in match_names(usable, fields).items()}
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        absent = [name for name in fields if name not in keys]
        for name in names:
            if name not in keys.values():
                if self.guarded and (concern := concern_about(name, absent)):
                    rename = f", call it {concern.field}" if concern.field else ""
                    raise InputError(
                        f"{what}: the key {brief(name)} {concern.text}{rename}; to have it "
                        "ignored, start its name with #"
                    )
                self._ignored[name] = None
        if missing := [name for name in self.required if name not in keys]:
            found = f"its keys are {listed(names)}" if names else "it is empty"
            raise InputError(f"{what} has no {missing[0]!r}; {found}")
        return keys


def array(value: object, what: str) -> Sequence[Any]:
    if not isinstance(value, (list, tuple)):
        raise InputError(f"{what} must be a list, not {brief(value)}")
    return value
