"""The service's settings. Each is also an environment variable: `INTERLOCK_` and its name."""

import os
from pathlib import Path
from typing import Literal

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from interlock.errors import InputError

DEFAULT_DB = "interlock.db"
_SILENCE_SECONDS = {"simulated": 5, "external": 120, "mqtt": 15, "modbus": 3, "opcua": 3}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="INTERLOCK_", env_ignore_empty=True, allow_inf_nan=False
    )

    db: str = DEFAULT_DB
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65_535)
    admin_token: SecretStr | None = None
    sign_in_link: bool = True

    field: Literal["simulated", "external", "mqtt", "modbus", "opcua"] = "simulated"
    advisory: bool = False
    request_routes: bool = False
    link_timeout: float | None = Field(None, gt=0)
    trust_layout: bool = True
    speed: float = Field(1, gt=0, le=1000)
    policy: str | None = Field(None, max_length=40)

    mqtt_url: str | None = None
    mqtt_username: str | None = None
    mqtt_password: SecretStr | None = None
    mqtt_prefix: str = "interlock"
    mqtt_ca_file: Path | None = None
    mqtt_cert_file: Path | None = None
    mqtt_key_file: Path | None = None

    tags: str | Path | None = None
    poll: float = Field(0.1, ge=0.01, le=60)
    pulse: float = Field(0.5, ge=0.01, le=10)
    modbus_url: str | None = None
    opcua_url: str | None = None
    opcua_username: str | None = None
    opcua_password: SecretStr | None = None
    opcua_cert_file: Path | None = None
    opcua_key_file: Path | None = None
    opcua_server_cert_file: Path | None = None

    rate_limit: float = Field(1000, gt=0)

    receipt_days: float = Field(7, gt=0)
    job_days: float = Field(90, gt=0)
    sign_in_days: float = Field(30, gt=0)
    archive_days: float = Field(30, gt=0)
    journal_days: float | None = Field(None, gt=0)

    @property
    def silence_seconds(self) -> float:
        polls = 3 * self.poll if self.uses_tags else 0
        return self.link_timeout or max(_SILENCE_SECONDS[self.field], polls)

    @property
    def uses_tags(self) -> bool:
        return self.field in ("modbus", "opcua")

    @property
    def tag_files(self) -> list[Path]:
        """One for each layout. `tags` lists them as `PATH` lists folders."""
        return [Path(file) for file in str(self.tags or "").split(os.pathsep) if file]

    @property
    def requests_routes(self) -> bool:
        """A tag table has no rows for throws or aspects, so its links can send nothing else."""
        return not self.advisory and (self.request_routes or self.uses_tags)


def settings_from(**given: object) -> Settings:
    """What is given wins over the environment. None is not given."""
    try:
        return Settings(**{k: v for k, v in given.items() if v is not None})  # type: ignore[arg-type]
    except ValidationError as error:
        found = (f"{each['loc'][0]}: {each['msg']}" for each in error.errors())
        raise InputError("; ".join(found)) from None
