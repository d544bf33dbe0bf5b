"""Commands that run a program as if on another machine, and the check of the committed hashes."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from environments import run
from portable import ROOT

NOBODY = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] if os.geteuid() == 0 else []
SYSTEM_GL = re.compile(r'lib(GL|EGL|OpenGL|OSMesa|glapi|gbm|gallium|LLVM).*|dri')
# The programs of examples/same_bits.py that need no X server.
PROGRAMS = ['bench/jobs', 'examples/sweep', *(f'examples/{path.stem}' for path in sorted(ROOT.glob('examples/*.c'))
                                              if b'example_open_glx' not in path.read_bytes())]


def with_only(glibc, scratch):
    """A machine that has nothing but that C library and the scratch folder, and a user who is not root."""
    return [*NOBODY, 'bwrap', '--ro-bind', glibc / 'lib64', '/lib64', '--proc', '/proc', '--dev', '/dev',
            '--tmpfs', '/tmp', '--bind', scratch, scratch, '--chdir', '/']


def without_gl(scratch):
    """This machine, less Mesa and libglvnd."""
    system = Path('/usr/lib', sysconfig.get_config_var('MULTIARCH'))
    whole, rest = scratch / 'all-libraries', scratch / 'other-libraries'
    if not whole.exists():
        whole.mkdir()
        rest.mkdir()
        for path in system.iterdir():
            if not SYSTEM_GL.fullmatch(path.name):
                (rest / path.name).symlink_to(whole / path.name)
    return ['bwrap', '--dev-bind', '/', '/', '--ro-bind', system, whole, '--ro-bind', rest, system,
            '--ro-bind', '/dev/null', '/etc/ld.so.cache', '--tmpfs', '/usr/share/glvnd']


def on_arm64(glibc, kiln_run):
    """The kernel cannot start what kiln-run is given, so that is qemu again."""
    qemu = [shutil.which('qemu-aarch64'), '-L', glibc]
    return [*qemu, kiln_run, *qemu]


def check_hashes(programs, command, *flags):
    emulator = shlex.join(map(str, command))
    run([sys.executable, ROOT / 'examples/same_bits.py', programs, '--no-glx', f'--emulator={emulator}',
         *(flags or ['--setting=avx512:2'])])


def dynamic_section(path):
    return subprocess.run(['readelf', '--dynamic', '--version-info', path], capture_output=True, text=True).stdout
