"""Every command's help can be printed."""

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from interlock.cli.main import app


def commands(group, *path):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield (*path, name)
        if hasattr(command, "list_commands"):
            yield from commands(command, *path, name)


@pytest.mark.parametrize("path", list(commands(get_command(app))), ids=" ".join)
def test_help(path):
    result = CliRunner().invoke(app, [*path, "--help"])

    assert (result.exit_code, "Usage:" in result.stdout) == (0, True)
