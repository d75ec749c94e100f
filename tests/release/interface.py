"""Describing the commands, the HTTP API, the metrics and the Python API, from outside."""

import importlib
import inspect
import re

from prometheus_client.parser import text_string_to_metric_families

# Commands


def commands(interlock, *words):
    """Each command's arguments and options, as its `--help` gives them."""
    ending = interlock(*words, "--help")
    assert ending.status == 0, ending.err
    sections = dict(re.findall(r"^(\w+):\n((?: .*\n)+)", ending.out, re.MULTILINE))

    def entries(section):
        return re.findall(r"^  (\S.*?)(?:  |$)(.*(?:\n   .*)*)", sections.get(section, ""), re.M)

    own = {"requires": []}
    for index, (_, text) in enumerate(entries("Arguments"), 1):
        own[f"argument {index}"] = {}
        own["requires"] += [f"argument {index}"] * ("[required]" in text)
    for head, text in entries("Options"):
        names = re.findall(r"(?:^|[,/] )(--?[\w-]+)", head)
        option = {"takes a value": not head.endswith(f"{names[-1]}")}
        if default := re.search(r"\[default: ([^];]*)", " ".join(text.split())):
            option["default"] = _number_or_text(default[1])
        if choices := re.search(r"<(\w+(?:\|\w+)+)>", head):
            option["choices"] = {"at least": choices[1].split("|")}
        own |= dict.fromkeys(names, option)
        own["requires"] += names * ("[required]" in text)
    found = {" ".join(("interlock", *words)): own}
    for name, _ in entries("Commands"):
        found |= commands(interlock, *words, name)
    return found


def _number_or_text(text):
    try:
        return float(text)
    except ValueError:
        return text


# HTTP, and the layout format


def routes(openapi):
    """Each route's roles, parameters, body and answers. The names of models do not matter."""
    found = {}
    for path, methods in openapi["paths"].items():
        for method, operation in methods.items():
            parameters = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", ())}
            own = {
                "id": operation["operationId"],
                "roles": {"at least": sorted(operation.get("x-roles", ()))},
                "needs a token": "x-roles" in operation,
                "requires": [name for name, each in parameters.items() if each.get("required")],
            }
            for name, parameter in parameters.items():
                own |= accepted(parameter["schema"], openapi, name)
            for kind, body in operation.get("requestBody", {}).get("content", {}).items():
                own |= accepted(body["schema"], openapi, kind)
            for status, response in operation["responses"].items():
                if status.startswith("2"):
                    own[status] = {"at least": sorted(response.get("content", ()))}
                    for body in response.get("content", {}).values():
                        own |= _given(body.get("schema", {}), openapi, f"{status} body")
            found[f"{method.upper()} {path}"] = own
    return found


def accepted(schema, document, name):
    """What each field of an input may hold. It may come to accept more."""
    found = {}
    for path, forms, default in _walk(schema, document, name):
        own = found[path] = {"at least": _types(forms) + _choices(forms)}
        if default is not None:
            own["default"] = default
        if any("properties" in form for form in forms):
            own["requires"] = sorted({key for form in forms for key in form.get("required", ())})
        if {"number", "integer", "string", "array"} & set(own["at least"]):
            own["lower limit"] = _limit(forms, "minimum", "exclusiveMinimum", "minLength")
            own["upper limit"] = _limit(forms, "maximum", "maxLength", "maxItems")
    return found


def _given(schema, document, name):
    """The type of each field of an answer. It may come to have more choices."""
    return {
        path: {"type": " or ".join(_types(forms))}
        | ({"at least": choices} if (choices := _choices(forms)) else {})
        for path, forms, _ in _walk(schema, document, name)
    }


def _walk(schema, document, path):
    """Each field's path, the schemas that it may match, and its default."""
    forms = _forms(schema, document)
    yield path, forms, schema.get("default")
    for form in forms:
        inner = {f".{name}": field for name, field in form.get("properties", {}).items()}
        inner |= {f"[{index}]": item for index, item in enumerate(form.get("prefixItems", ()))}
        inner |= {"[]": form.get("items"), ".*": form.get("additionalProperties")}
        for step, each in inner.items():
            if isinstance(each, dict):
                yield from _walk(each, document, path + step)


def _forms(schema, document):
    if "$ref" in schema:
        target = document
        for key in schema["$ref"].split("/")[1:]:
            target = target[key]
        return _forms(target, document)
    if "anyOf" in schema:
        return [form for each in schema["anyOf"] for form in _forms(each, document)]
    return [schema]


def _types(forms):
    types = (form.get("type", "any") for form in forms)
    return sorted({name for each in types for name in ([each] if isinstance(each, str) else each)})


def _choices(forms):
    lists = ([form["const"]] if "const" in form else form.get("enum", ()) for form in forms)
    return sorted(f"={choice}" for each in lists for choice in each)


def _limit(forms, *keys):
    return next((form[key] for form in forms for key in keys if key in form), None)


# Metrics


def metrics(text):
    return {
        family.name: {
            "type": family.type,
            "labels": {"at least": sorted({key for one in family.samples for key in one.labels})},
        }
        for family in text_string_to_metric_families(text)
        if family.name.startswith("interlock_")
    }


# Python


def module(name):
    """Each name in the module's `__all__`."""
    found = importlib.import_module(name)
    return {each: _member(getattr(found, each)) for each in found.__all__}


def returned_objects():
    """The members of what the API returns. Some of these classes have no public name."""
    from interlock import FileError, Interlocking, load_yard
    from sim import Scenario, simulate

    yard = load_yard("esenler-depot")
    running = Interlocking(yard)
    outcome = running.set_route("GATE_IN", "R1")
    [result] = simulate(yard, Scenario(start="GATE_IN", to="any", runs=2), ["wear"]).results
    objects = {
        "FileError()": FileError([]),
        "Interlocking()": running,
        "Interlocking.point()": running.points()[0],
        "Interlocking.routes()[]": running.routes()[0],
        "Outcome.events[]": outcome.events[0],
        "Outcome.reasons[]": running.set_route("GATE_IN", "R1").reasons[0],
        "Result.throws": result.throws,
        "load_yard()": yard,
    }
    return {name: {"at least": _public_names(each)} for name, each in objects.items()}


def _member(value):
    if not inspect.isclass(value):
        return _signature(value) if callable(value) else {}
    own = {
        "is a": {"at least": [base.__name__ for base in value.__mro__[1:] if _is_known(base)]},
        "()": {} if getattr(value, "_is_protocol", False) else _signature(value),
    }
    fields = (name for base in value.__mro__ for name in inspect.get_annotations(base))
    for name in sorted({*_public_names(value), *(f for f in fields if not f.startswith("_"))}):
        own[f".{name}"] = _signature(m) if callable(m := getattr(value, name, None)) else {}
    return own


def _is_known(base):
    return base.__module__ == "builtins" or base.__name__ == "InputError"


def _public_names(value):
    inherited = {*dir(BaseException), *dir(tuple)}
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def _signature(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception that takes what its built-in base takes.
        return {}
    own = {"requires": []}
    for place, each in enumerate(p for p in parameters if p.name != "self"):
        if each.name.startswith("_") or each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            continue
        own[each.name] = {} if each.kind is each.KEYWORD_ONLY else {"place": place}
        if each.default is each.empty:
            own["requires"].append(each.name)
        elif isinstance(each.default, str | int | float | None):
            own[each.name]["default"] = each.default
    return own
