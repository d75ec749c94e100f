"""The moves that were seen, and what replaying them has given. Both tables start empty."""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, Integer, String, Text

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "moves",
        Column("yard", String(200), primary_key=True),
        Column("number", BigInteger, primary_key=True, autoincrement=False),
        Column("first_seq", BigInteger, nullable=False),
        Column("seq", BigInteger, nullable=False),
        Column("time", Double, nullable=False),
        Column("train_key", String(24), nullable=False),
        Column("details", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("moves_by_time", "moves", ["yard", "time", "number"])
    op.create_index("moves_by_train", "moves", ["yard", "train_key", "time", "number"])
    op.create_index("moves_by_seq", "moves", ["yard", "seq"])
    op.create_table(
        "savings",
        Column("yard", String(200), primary_key=True),
        Column("nth", Integer, primary_key=True, autoincrement=False),
        Column("seq", BigInteger, nullable=False),
        Column("day", String(10), nullable=False),
        Column("first_time", Double, nullable=False),
        Column("last_time", Double, nullable=False),
        Column("last_number", BigInteger, nullable=False),
        Column("left_out", Integer, nullable=False),
        Column("digest", String(64), nullable=False),
        Column("totals", Text, nullable=False),
        Column("details", Text, nullable=False),
    )
