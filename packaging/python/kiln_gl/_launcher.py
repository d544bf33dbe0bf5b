"""The wheel's kiln-run command. It becomes the real one, and leaves no trace of Python for the program to inherit."""

import os
import signal
import sys

from . import _files


def main() -> None:
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execve(_files.launcher(), ['kiln-run', *sys.argv[1:]], _files.first_environment())
    except (_files.KilnError, OSError) as error:
        print(f'kiln-run: cannot start: {error}', file=sys.stderr)
        sys.exit(125)
