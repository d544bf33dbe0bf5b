"""A private X server for tests and benchmarks."""

import contextlib
import os
import subprocess
from typing import Iterator


@contextlib.contextmanager
def xvfb() -> Iterator[str]:
    """Gives the value for DISPLAY. The server inherits no variable that could select a GL driver."""
    command = ['Xvfb', '-displayfd', '1', '-screen', '0', '1920x1200x24', '-nolisten', 'tcp', '-noreset']
    try:
        server = subprocess.Popen(command, env={'PATH': os.environ['PATH']}, stdin=subprocess.DEVNULL,
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    except FileNotFoundError:
        raise SystemExit("Xvfb is not installed; it is in Debian's package xvfb") from None
    with server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ''
            if not number:
                raise SystemExit('Xvfb did not start')
            yield ':' + number
        finally:
            server.terminate()
