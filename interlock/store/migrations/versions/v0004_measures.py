"""Each throw's time, direction and energy. Earlier throws keep their seconds, and have none."""

from alembic import op
from sqlalchemy import Column, Double, String

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("throws", Column("time", Double))
    op.add_column("throws", Column("position", String(1)))
    op.add_column("throws", Column("energy_wh", Double))
