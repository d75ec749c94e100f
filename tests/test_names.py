"""A name has one meaning."""

import re
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_share_a_name():
    sources = [path for package in ("interlock", "sim") for path in (ROOT / package).rglob("*.py")]

    names = Counter(
        name
        for path in sources
        for name in re.findall(r"(?m)^class (\w+)", path.read_text("utf-8"))
    )

    assert len(names) > 300
    assert [name for name, count in names.items() if count > 1] == []
