"""The journal's archive, and what retention needs to know how old a row is.

No row is moved or rewritten, so this is quick however large the database is.
"""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, Integer, LargeBinary, String

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("receipts", Column("seq", BigInteger, nullable=False, server_default="0"))
    op.add_column("yards", Column("pruned_seq", BigInteger, nullable=False, server_default="0"))
    op.add_column("tokens", Column("ended_uptime", Double))
    op.add_column("jobs", Column("ended_uptime", Double))
    op.create_table(
        "archive",
        Column("yard", String(200), primary_key=True),
        Column("last_seq", BigInteger, primary_key=True, autoincrement=False),
        Column("entries", LargeBinary, nullable=False),
    )
    op.create_table(
        "uptime",
        Column("id", Integer, primary_key=True, autoincrement=False),
        Column("seconds", Double, nullable=False),
    )
    op.create_table(
        "journal_marks",
        Column("yard", String(200), primary_key=True),
        Column("seq", BigInteger, primary_key=True, autoincrement=False),
        Column("uptime", Double, nullable=False),
        sqlite_with_rowid=False,
    )
