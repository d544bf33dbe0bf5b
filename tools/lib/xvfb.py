"""A private X server for tests and benchmarks."""

import contextlib
import os
import random
import subprocess
from typing import Iterator


def free_display() -> str:
    """Left to itself, Xvfb would replace the socket of a desktop that is shared into a container."""
    while True:
        number = random.SystemRandom().randrange(10000, 50000)
        if not os.path.lexists(f'/tmp/.X11-unix/X{number}') and not os.path.lexists(f'/tmp/.X{number}-lock'):
            return f':{number}'


@contextlib.contextmanager
def xvfb() -> Iterator[str]:
    """Gives the value for DISPLAY. The server inherits no variable that could select a GL driver."""
    command = ['Xvfb', free_display(), '-displayfd', '1', '-screen', '0', '1920x1200x24', '-nolisten', 'tcp',
               '-noreset']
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
