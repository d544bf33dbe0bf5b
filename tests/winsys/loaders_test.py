"""However a program loads GL under plain kiln-run, it reaches Kiln.

usage: loaders_test.py BUILD_FOLDER DOORS_PROGRAM GLVND_FOLDER
"""

import itertools
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE / '../../tools/lib'))
from xvfb import xvfb  # noqa: E402

BUILD, DOORS, SYSTEM = (Path(argument).resolve() for argument in sys.argv[1:4])
DROP_IN = BUILD / 'src/winsys/drop-in'
WINDOW_LIBRARIES = [('egl', 'libEGL.so.1'), ('glx', 'libGL.so.1'), ('glx', 'libGLX.so.0')]
GL_LIBRARIES = ['libGL.so.1', 'libOpenGL.so.0', 'libGLESv2.so.2', 'libGLESv1_CM.so.1']
COUNT_DEVICES = '''
from ctypes import *
look_up, count = CDLL('libEGL.so.1').eglGetProcAddress, c_int()
look_up.restype = CFUNCTYPE(c_uint, c_int, c_void_p, c_void_p)
look_up(b'eglQueryDevicesEXT')(0, None, byref(count))
print(count.value)
'''


def exports(library):
    names = subprocess.check_output(['nm', '-Dj', '--defined-only', library], text=True).split()
    return {name for name in names if re.match('gl|egl|OSMesa|__gl|__GL', name)}


class Loaders(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.environment = {'PATH': os.environ['PATH'], 'DISPLAY': cls.enterClassContext(xvfb()), 'KILN_THREADS': '3',
                           'LIBGL_DRIVERS_PATH': '/nonexistent'}

    def check(self, *command, **variables):
        done = subprocess.run([BUILD / 'kiln-run', *command], env=self.environment | variables, capture_output=True,
                              text=True, timeout=200)
        self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ''), command)

    def build(self, source, *flags):
        """Under kiln-run, as `kiln-run make` does."""
        program = self.folder / self.id()
        self.check('gcc', '-o', program, HERE / source, *flags)
        return program

    def check_every_mix(self, doors, folders):
        for (api, window), gl, first, second in itertools.product(WINDOW_LIBRARIES, GL_LIBRARIES, folders, folders):
            window, gl = os.path.join(first, window), os.path.join(second, gl)
            self.check(doors, 'open', gl, api, window, 'draw', gl)
            self.check(doors, api, window, 'draw', gl)

    def test_by_name_and_by_path(self):
        self.check_every_mix(DOORS, ['', SYSTEM])

    def test_libglvnd_is_loaded_only_for_a_program_that_might_bring_it_unannounced(self):
        start, gl = [DOORS, 'egl', 'libEGL.so.1', 'draw', 'libGL.so.1'], SYSTEM / 'libOpenGL.so.0'
        self.check(*start, 'absent', 'libGLdispatch.so.0', 'thread', gl, 'draw', gl)
        self.check('env', '-u', 'LD_PRELOAD', *start, 'thread', gl, 'draw', gl)

    def test_a_program_that_does_not_ask_for_kiln_does_not_see_it(self):
        vendors = self.folder / 'vendors'
        vendors.mkdir()
        shutil.copy(BUILD / 'src/winsys/kiln.json', vendors)

        def count_devices(**variables):
            return int(subprocess.check_output([sys.executable, '-c', COUNT_DEVICES], env=variables))
        self.assertEqual(count_devices(__EGL_VENDOR_LIBRARY_DIRS=vendors), 0)
        self.assertEqual(count_devices(__EGL_VENDOR_LIBRARY_FILENAMES=vendors / 'kiln.json'), 1)

    def test_expat_does_not_stay_loaded(self):
        (self.folder / '.drirc').write_text('<driconf/>')
        self.check(DOORS, 'egl', 'libEGL.so.1', 'draw', 'libGL.so.1', 'absent', 'libexpat.so.1', HOME=self.folder)

    def test_by_rpath(self):
        """As in a conda environment, which has whichever of libglvnd's libraries its packages asked for."""
        doors = self.build('doors.c', '-ldl', '-lX11', f'-Wl,--disable-new-dtags,-rpath,{self.folder}')
        for name in ['libGLdispatch.so.0', *reversed(GL_LIBRARIES), 'libGLX.so.0', 'libEGL.so.1']:
            shutil.copy(SYSTEM / name, self.folder)
            if name in ('libGL.so.1', 'libEGL.so.1'):
                self.check_every_mix(doors, [''])

    def test_two_doors_agree_on_what_is_current(self):
        for api, name in WINDOW_LIBRARIES:
            doors = [DROP_IN / name, SYSTEM / name]
            for loaded, (one, other) in itertools.product(itertools.permutations(doors), repeat=2):
                self.check(DOORS, 'open', loaded[0], 'open', loaded[1], api, one, 'current', other,
                           'draw', 'libGL.so.1', api, other, 'current', one, 'draw', 'libGL.so.1',
                           'again', one, 'draw', SYSTEM / 'libOpenGL.so.0')

    def test_a_libgl_that_comes_late_knows_what_is_current(self):
        for name in ('libGL.so.1', 'libGLX.so.0'):
            self.check(DOORS, 'glx', name, 'current', SYSTEM / 'libGL.so.1')

    def test_libglvnd_can_take_over_from_a_drop_in(self):
        gl = SYSTEM / 'libOpenGL.so.0'
        self.check(DOORS, 'glx', 'libGL.so.1', 'draw', gl, 'egl', SYSTEM / 'libEGL.so.1', 'draw', gl)

    def test_preloaded(self):
        for (api, window), gl in itertools.product(WINDOW_LIBRARIES, GL_LIBRARIES):
            self.check(DOORS, api, window, 'draw', gl, LD_PRELOAD=str(SYSTEM / gl))
            self.check('env', f'LD_PRELOAD={SYSTEM / window}', DOORS, api, window, 'draw', gl)

    def test_a_launcher_overwrites_the_library_path(self):
        for api, window in WINDOW_LIBRARIES:
            self.check('env', 'LD_LIBRARY_PATH=/nonexistent', DOORS, api, window, 'draw', 'libGL.so.1')
        self.check('env', '-u', 'LD_LIBRARY_PATH', '-u', 'LD_PRELOAD', DOORS, 'egl', 'libEGL.so.1',
                   'draw', 'libGL.so.1')

    def test_every_symbol_of_the_system_is_exported(self):
        for name in {*GL_LIBRARIES, *(name for _, name in WINDOW_LIBRARIES), 'libOSMesa.so.8'}:
            if (SYSTEM / name).exists():
                self.assertEqual(exports(SYSTEM / name) - exports(DROP_IN / name), set(), name)
            self.assertIn(f'soname: [{name}]', subprocess.check_output(['readelf', '-d', DROP_IN / name], text=True))

    def test_a_megabyte_of_thread_local_data(self):
        for size in (1000 << 10, 1020 << 10, 2 << 20):
            self.check(self.build('threads.c', f'-DTHREAD_DATA={size}', '-lEGL', '-lGL', '-pthread'))

    def test_thread_sanitizer_reports_nothing(self):
        self.check('setarch', '-R', self.build('threads.c', '-fsanitize=thread', '-lEGL', '-lGL', '-pthread'))

    def test_address_sanitizer_starts(self):
        host = self.build('threads.c', '-fsanitize=address', '-lEGL', '-lOpenGL', '-pthread')
        self.check('setarch', '-R', 'env', 'ASAN_OPTIONS=detect_leaks=0', host)


if __name__ == '__main__':
    unittest.main(argv=sys.argv[:1] + sys.argv[4:])
