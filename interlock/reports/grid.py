"""The one table type, for the terminal and for HTML."""

from collections.abc import Sequence
from typing import NamedTuple


class Grid(NamedTuple):
    """A heading that starts with `>` heads numbers, which are set to the right."""

    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
