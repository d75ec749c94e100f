"""Node ids as a tag table writes them, and what a server says of those nodes."""

import re
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, TypeVar
from urllib.parse import unquote

from asyncua import Client, ua

from interlock.errors import InputError
from interlock.tables.cells import shown

_FORM = re.compile(r"(?:ns=(\d{1,5});|nsu=([^;]+);)?(i=\d{1,10}|[sgb]=.+)", re.ASCII)
_AT_ONCE = 1000

_T = TypeVar("_T")
_R = TypeVar("_R")


def check_node_id(text: str) -> None:
    match = _FORM.fullmatch(text)
    try:
        if match and text.isprintable() and int(match[1] or 0) <= 0xFFFF:
            node = ua.NodeId.from_string(match[3])
            if not isinstance(node.Identifier, int) or node.Identifier <= 0xFFFFFFFF:
                return
    except ua.UaError:
        pass
    raise InputError(f"{shown(text)} is not a node id, such as ns=2;s=PM5.Position or ns=2;i=1005")


def is_good(status: ua.StatusCode | None) -> bool:
    """Uncertain is not good. A status that is left out is."""
    return status is None or not status.value >> 30


async def in_parts(ask: Callable[[list[_T]], Awaitable[list[_R]]], items: list[_T]) -> list[_R]:
    """Ask about all the items, in requests as small as the server needs them."""
    results: list[_R] = []
    size = _AT_ONCE
    while part := items[len(results) : len(results) + size]:
        try:
            answers = await ask(part)
        except ua.UaStatusCodeError as error:
            if error.code != ua.StatusCodes.BadTooManyOperations or len(part) == 1:
                raise
            size = len(part) // 2
            continue
        if len(answers) != len(part):
            raise ua.UaError(f"it answers for {len(answers)} nodes of {len(part)}")
        results += answers
    return results


class ServerNodes:
    """Reads nodes by their addresses, in one session. It has no means to write."""

    def __init__(self, client: Client, namespaces: Sequence[str]) -> None:
        self._client = client
        self._namespaces = {uri: index for index, uri in enumerate(namespaces)}
        self._enumerations: dict[ua.NodeId, dict[int, str]] = {}

    def node_id(self, address: str) -> ua.NodeId:
        """A namespace's number can change when its server restarts; its URI does not."""
        match = _FORM.fullmatch(address)
        assert match
        index = self._namespaces.get(unquote(match[2])) if match[2] else int(match[1] or 0)
        if index is None:
            return ua.NodeId()  # The null id, which every server refuses.
        if match[3].startswith("s="):
            return ua.NodeId(match[3][2:], index, ua.NodeIdType.String)
        return ua.NodeId.from_string(f"ns={index};{match[3]}")

    async def read(
        self, addresses: Sequence[str], attribute: ua.AttributeIds = ua.AttributeIds.Value
    ) -> list[Any]:
        """Each one's value, or None if its quality is not good."""

        async def ask(nodes: list[ua.NodeId]) -> list[ua.DataValue]:
            return list(await self._client.uaclient.read_attributes(nodes, attribute))

        found = await in_parts(ask, list(map(self.node_id, addresses)))
        return [
            each.Value.Value if each.Value and is_good(each.StatusCode) else None for each in found
        ]

    async def value_names(self, address: str, data_type: ua.NodeId) -> dict[int, str]:
        """The enumeration of the node's type, or else of the node itself."""
        if data_type not in self._enumerations:
            self._enumerations[data_type] = await self._enumeration(data_type)
        return self._enumerations[data_type] or await self._enumeration(self.node_id(address))

    async def _enumeration(self, owner: ua.NodeId) -> dict[int, str]:
        for name in ("EnumStrings", "EnumValues"):
            try:
                child = await self._client.get_node(owner).get_child(f"0:{name}")
                entries = await child.read_value() or ()
            except ua.UaStatusCodeError:
                continue
            if name == "EnumStrings":
                return {number: text.Text or "" for number, text in enumerate(entries)}
            return {entry.Value: entry.DisplayName.Text or "" for entry in entries}
        return {}
