"""Writing a layout for people to read and edit: one line for each element."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

_Dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_UNBROKEN = 1 << 30


class _FlowList(list[Any]):
    """Holds one value that is written on one line."""


class _LayoutDumper(_Dumper):  # type: ignore[misc, valid-type]
    def ignore_aliases(self, _: object) -> bool:
        return True

    def represent_row(self, row: _FlowList) -> yaml.Node:
        node: yaml.Node = self.represent_data(row[0])
        if isinstance(node, yaml.CollectionNode):
            node.flow_style = True
        return node


_LayoutDumper.add_representer(_FlowList, _LayoutDumper.represent_row)


def layout_yaml(layout: Mapping[str, Any], comments: Iterable[str] = ()) -> str:
    parts = [f"# {comment}\n" for comment in comments]
    for key, value in layout.items():
        if isinstance(value, list | tuple) and value:
            rows = _dump([_FlowList([row]) for row in value]).removesuffix("\n").split("\n")
            parts += [f"\n{key}:\n", *(f"  {row}\n" for row in rows)]
        else:
            parts.append(_dump({key: value}))
    return "".join(parts)


def layout_json(layout: Mapping[str, Any]) -> str:
    return json.dumps(layout, ensure_ascii=False) + "\n"


def _dump(value: object) -> str:
    return yaml.dump(
        value, Dumper=_LayoutDumper, allow_unicode=True, sort_keys=False, width=_UNBROKEN
    )
