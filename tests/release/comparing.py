"""Comparing what the release gave with what this commit gives. Additions pass."""

import math

# Under these keys a value may change in one direction. Each rule says whether it has kept to it.
_RULES = {
    "at least": lambda old, new: set(old) <= set(new),
    "requires": lambda old, new: set(new) <= set(old),
    "upper limit": lambda old, new: new is None or (old is not None and new >= old),
    "lower limit": lambda old, new: new is None or (old is not None and new <= old),
}


def breaks(old, new, where=""):
    """One line for each thing in `old` that `new` has lost or changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        found = []
        for key, value in old.items():
            if key not in new:
                found.append(f"{where}/{key} has gone")
            elif key not in _RULES:
                found += breaks(value, new[key], f"{where}/{key}")
            elif not _RULES[key](value, new[key]):
                found.append(f"{where}/{key} was {value}, and is {new[key]}")
        return found
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = enumerate(zip(old, new, strict=True))
        return [line for index, pair in pairs for line in breaks(*pair, f"{where}/{index}")]
    numbers = {type(old), type(new)} <= {int, float}
    same = math.isclose(old, new, rel_tol=1e-9) if numbers else old == new
    return [] if same else [f"{where} was {old!r}, and is {new!r}"]


def without_prose(value):
    """The value without its messages, which may be reworded."""
    if isinstance(value, dict):
        prose = ("message", "warnings", "notes")
        return {key: without_prose(each) for key, each in value.items() if key not in prose}
    return list(map(without_prose, value)) if isinstance(value, list) else value


def fields_of(value, path="$"):
    """Each field of a JSON value, with its type unless it is null. `*` stands for any id."""
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", type(None): None}
    kind = kinds.get(type(value), "number")
    found = {path, f"{path}: {kind}"} if kind else {path}
    if kind == "object":
        for key, each in value.items():
            is_field = key.isidentifier() and key.islower()
            found |= fields_of(each, f"{path}.{key if is_field else '*'}")
    elif kind == "array":
        found = found.union(*(fields_of(each, f"{path}[]") for each in value))
    return found
