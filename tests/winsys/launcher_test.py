"""kiln-run, the libraries' exports, and an installed tree.

usage: launcher_test.py BUILD_FOLDER FRAMES_PROGRAM
"""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
import zlib
from pathlib import Path

BUILD, FRAMES = (Path(argument).resolve() for argument in sys.argv[1:3])
KILN_RUN = BUILD / 'kiln-run'
LIBRARIES = BUILD / 'src/winsys'
SANITIZED = b'san.so' in subprocess.check_output(['ldd', LIBRARIES / 'libkiln.so'])


def kiln_run(*arguments, launcher=KILN_RUN, **variables):
    environment = {'PATH': os.environ['PATH'], 'LIBGL_DRIVERS_PATH': '/nonexistent'} | variables
    return subprocess.run([launcher, *arguments], env=environment, capture_output=True, text=True, timeout=200)


def first_pixel(png):
    """No filter changes the first pixel of the first row."""
    data = png.read_bytes()
    return tuple(zlib.decompressobj().decompress(data[data.index(b'IDAT') + 4:], 4)[1:])


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix='kiln test ')))


class Launcher(TestCase):
    def test_status_and_signal_pass_through(self):
        for flags in ([], ['--fail-on-error']):
            self.assertEqual(kiln_run(*flags, 'sh', '-c', 'exit 42').returncode, 42)
            self.assertEqual(kiln_run(*flags, 'sh', '-c', 'kill -USR2 $$').returncode, -signal.SIGUSR2)
            self.assertEqual(kiln_run(*flags, 'no-such-program').returncode, 127)

    def test_flags_end_at_the_program(self):
        self.assertEqual(kiln_run('printf', '%s|', '--help', 'a b').stdout, '--help|a b|')

    def test_misuse_gets_one_line(self):
        for arguments in ([], ['--bogus', 'true'], ['--capture'], ['--frames', '1', 'true'],
                          ['--capture', self.folder, '--frames', '2-1', 'true'], ['--capture', '/dev/null/x', 'true']):
            done = kiln_run(*arguments)
            self.assertEqual((done.returncode, done.stderr.count('\n')), (125, 1), arguments)

    def test_xvfb_lasts_as_long_as_the_program(self):
        script = 'trap "exit 7" TERM; echo $DISPLAY; cat /proc/$PPID/task/*/children; echo; read line'
        with subprocess.Popen([KILN_RUN, '--xvfb', 'sh', '-c', script], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as launcher:
            display = launcher.stdout.readline().strip()
            children = launcher.stdout.readline().split()
            self.assertRegex(kiln_run('--info', DISPLAY=display).stdout, r'GLX +works')
            launcher.terminate()
            self.assertEqual(launcher.wait(), 7)
        self.assertEqual([child for child in children if Path('/proc', child).exists()], [])

    def test_xvfb_leaves_other_servers_alone(self):
        """A server outside a container shows in it only as a socket file, or only as a lock."""
        def next_display():
            return int(kiln_run('--xvfb', 'sh', '-c', 'echo ${DISPLAY#:}').stdout)

        def occupy(pattern, create):
            for _ in range(10):  # another test may take the number first
                path = Path(pattern.format(number := next_display()))
                with contextlib.suppress(OSError):
                    create(path)
                    self.addCleanup(path.unlink)
                    return number, path
            self.fail(f'cannot create {path}')

        with socket.socket(socket.AF_UNIX) as desktop:
            first, shared = occupy('/tmp/.X11-unix/X{}', lambda path: desktop.bind(str(path)))
            identity = shared.stat().st_ino, shared.stat().st_ctime_ns
            second, _ = occupy('/tmp/.X{}-lock', lambda path: path.touch(exist_ok=False))
            self.assertEqual(len({0, first, second, next_display()}), 4)
            self.assertEqual((shared.stat().st_ino, shared.stat().st_ctime_ns), identity)

    @unittest.skipIf(SANITIZED, "the sanitizer's library must be loaded first")
    def test_xvfb_gets_no_preloaded_library(self):
        script = 'for child in $(cat /proc/$PPID/task/*/children); do grep -c libanl /proc/$child/maps; done'
        server, program = kiln_run('--xvfb', 'sh', '-c', script, LD_PRELOAD='libanl.so.1').stdout.split()
        self.assertEqual((server == '0', program == '0'), (True, False))

    def test_xvfb_does_not_load_kiln(self):
        script = 'read server rest < /proc/$PPID/task/$PPID/children; grep -c "libkiln\\|_kiln" /proc/$server/maps'
        self.assertEqual(kiln_run(KILN_RUN, '--xvfb', 'sh', '-c', script).stdout, '0\n')

    def test_capture_saves_the_chosen_frames(self):
        shots = self.folder / 'new/shots'
        self.assertEqual(kiln_run('--capture', shots, '--frames', '1,3-', FRAMES).returncode, 0)
        self.assertEqual({png.name: first_pixel(png) for png in shots.iterdir()},
                         {'frame-000001.png': (255, 0, 0), 'frame-000003.png': (0, 0, 255)})

    def test_fail_on_error(self):
        self.assertEqual(kiln_run('--fail-on-error', FRAMES).returncode, 0)
        self.assertEqual((kiln_run(FRAMES, 'error').returncode, kiln_run(FRAMES, 'error').stderr), (0, ''))
        done = kiln_run('--fail-on-error', 'sh', '-c', '"$0" error; true', FRAMES)
        self.assertEqual(done.returncode, 1)
        self.assertIn('GL_INVALID_VALUE in glLineWidth', done.stderr)
        self.assertEqual(kiln_run(FRAMES, 'unportable').returncode, 0)
        done = kiln_run('--fail-on-error', FRAMES, 'unportable')
        self.assertEqual(done.returncode, 1)
        self.assertIn('incomplete texture', done.stderr)

    def test_info_gives_options_and_reasons(self):
        done = kiln_run('--info', KILN_THREADS='3', KILN_ISA='mmx')
        self.assertRegex(done.stdout, r'Threads: +3\n')
        self.assertRegex(done.stdout, r'Renderer: +Kiln')
        self.assertRegex(done.stdout, r'GLX +no: DISPLAY is not set')
        self.assertRegex(done.stderr, r'\Akiln: ignoring KILN_ISA=mmx[^\n]*\n\Z')

    def test_version_and_info_give_the_documented_pixel_revision(self):
        page = (Path(__file__).parents[2] / 'docs/reproducibility.md').read_text(encoding='utf-8')
        latest = re.findall(r'^\| (\d+) \|', page, re.M)[-1]
        for flag in ('--version', '--info'):
            self.assertRegex(kiln_run(flag).stdout, rf'\AKiln [\d.]+\nPixel revision: +{latest}\n')

    def test_help_and_manual_list_the_same_options(self):
        manual = (BUILD / 'tools/kiln-run.1').read_text().replace('\\-', '-')
        names = re.findall(r'^  (--[\w-]+|\w+(?==))', kiln_run('--help').stdout, re.M)
        self.assertLessEqual({'--xvfb', 'KILN_THREADS', 'vblank_mode'}, set(names))
        self.assertEqual([name for name in names if f'\\fB{name}\\fR' not in manual], [])


@unittest.skipIf(SANITIZED, "the sanitizer's library must be linked into the program")
class Libraries(TestCase):
    def test_only_the_interfaces_are_exported(self):
        for name, pattern in {'libkiln.so': 'kiln_private_\\w+@.*|KILN_PRIVATE.*', 'libEGL_kiln.so.0': '__egl_Main',
                              'libGLX_kiln.so.0': '__glx_Main|__asan_default_options|__glDispatch.*|kiln_private_.*',
                              'drop-in/libGL.so.1': 'gl[A-Z].*', 'drop-in/libEGL.so.1': 'egl[A-Z].*',
                              'drop-in/libOSMesa.so.8': '(gl|OSMesa)[A-Z].*'}.items():
            symbols = subprocess.check_output(['nm', '-Dj', '--defined-only', LIBRARIES / name], text=True).split()
            self.assertTrue(symbols)
            self.assertEqual([symbol for symbol in symbols if not re.fullmatch(pattern, symbol)], [], name)

    def test_no_window_system_or_glvnd_is_linked(self):
        for name in ('libGL.so.1', 'libEGL.so.1', 'libGLESv2.so.2', 'libOSMesa.so.8'):
            needed = subprocess.check_output(['ldd', LIBRARIES / 'drop-in' / name], text=True)
            self.assertNotRegex(needed, 'libX|libxcb|libwayland|libGLdispatch|libstdc|not found')

    def test_an_installed_tree_can_be_moved(self):
        subprocess.check_call(['meson', 'install', '-C', BUILD, '--no-rebuild', '--quiet', '--destdir', self.folder])
        launcher = next(self.folder.rglob('bin/kiln-run'))
        done = kiln_run('--info', launcher=launcher)
        self.assertIn(str(self.folder), done.stdout)
        for flags in ([], ['--glvnd']):
            done = kiln_run(*flags, 'wflinfo', '-p', 'surfaceless_egl', '-a', 'gles2', launcher=launcher)
            self.assertIn('renderer string: Kiln', done.stdout, done.stderr)

    @unittest.skipUnless(shutil.which('weston'), 'Weston is not installed')
    def test_a_program_runs_under_weston(self):
        session = {'XDG_RUNTIME_DIR': str(self.folder), 'WAYLAND_DISPLAY': 'socket'}
        command = ['weston', '--backend=headless-backend.so', '--use-pixman', '--socket=socket', '--no-config',
                   '--shell=kiosk-shell.so', '--width=200', '--height=150']
        last_frame = self.folder / 'frame-000010.png'
        with subprocess.Popen(command, env=session | {'PATH': os.environ['PATH']}, stderr=subprocess.DEVNULL) as weston:
            try:
                self.wait_for(self.folder / 'socket.lock', weston)
                self.wait_for(self.folder / 'socket', weston)
                with subprocess.Popen([KILN_RUN, '--capture', self.folder, '--frames', '10', 'weston-simple-egl'],
                                      env=os.environ | session, stdout=subprocess.DEVNULL) as program:
                    try:
                        self.wait_for(last_frame, program)
                    finally:
                        program.terminate()
            finally:
                weston.terminate()

    def wait_for(self, path, process):
        while not path.exists():
            self.assertIsNone(process.poll(), f'{process.args} ended before making {path.name}')
            time.sleep(0.02)


if __name__ == '__main__':
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
