"""One row for each yard, rewritten in place, on the reports that changed nothing.

It is kept among the receipts, so that one query finds it and a batch's own.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sqlalchemy import insert, update
from sqlalchemy.exc import IntegrityError

from interlock.store import schema
from interlock.store.journal import Journal, receipt_key

KEY = "confirmations"
"""For `Journal.receipts`."""


def rewrite(journal: Journal, change: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
    """Replace the row by what `change` makes of it, with other instances kept out meanwhile."""
    receipts, key = schema.receipts, receipt_key(KEY)
    row = update(receipts).where(receipts.c.yard == journal.yard, receipts.c.key == key)
    lock = row.values(answer=receipts.c.answer).returning(receipts.c.answer)
    while True:
        with suppress(IntegrityError), journal.database.transaction() as connection:
            stored = connection.scalar(lock)
            answer = json.dumps(change(json.loads(stored or "{}")), separators=(",", ":"))
            write = row if stored else insert(receipts).values(yard=journal.yard, key=key)
            connection.execute(write.values(answer=answer))
            return
