"""These tests run on the sources of kiln_gl and a build folder, and again on the packages once they are installed."""

import os
import subprocess
import sys
import textwrap

import pytest


@pytest.fixture
def python(tmp_path):
    """Runs Python in a fresh folder, with no display and no way to Mesa's drivers."""
    kept = ('PATH', 'PYTHONPATH', 'PYTEST_PLUGINS', 'PYTHONDONTWRITEBYTECODE')
    environment = {name: os.environ[name] for name in kept if name in os.environ}

    def run(*arguments, before=(), status=0, **variables):
        done = subprocess.run([*before, sys.executable, *map(textwrap.dedent, arguments)], cwd=tmp_path, text=True,
                              env=environment | {'LIBGL_DRIVERS_PATH': '/nonexistent'} | variables, timeout=200,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout
        return done.stdout
    return run
