"""The one table type, for the terminal and for HTML."""

from collections.abc import Sequence
from typing import NamedTuple


class Grid(NamedTuple):
    """Headings and rows. A heading that starts with `>` heads numbers, set to the right."""

    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
