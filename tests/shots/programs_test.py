"""The screenshot test in real programs: it passes again and again, however Kiln is run, and fails if a colour changes.

usage: programs_test.py KILN_RUN RUNS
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

KILN_RUN, RUNS = Path(sys.argv[1]).resolve(), int(sys.argv[2])
# An instruction set that the CPU lacks gives its best one instead.
SETTINGS = [('avx2', '1'), ('avx512', '7'), ('avx2', '2'), ('avx512', '3'), ('portable', '2'), ('avx512', '1'),
            ('avx2', '16'), ('avx512', '2'), ('avx2', '5'), ('avx512', '4')]


class Programs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def shoot(self, command, status, *flags, isa='', threads=''):
        """Each run has a new home, since Neverball keeps its settings there."""
        with tempfile.TemporaryDirectory() as home:
            variables = {'PATH': os.environ['PATH'], 'HOME': home, 'XDG_RUNTIME_DIR': home, 'LANG': 'C.UTF-8',
                         'SDL_AUDIODRIVER': 'dummy', 'KILN_ISA': isa, 'KILN_THREADS': threads}
            done = subprocess.run([KILN_RUN, '--xvfb', '--clock', '60', '--frames', '1,60', '--stop', '--expect',
                                   'shots', *flags, *command], cwd=self.folder, env=variables, capture_output=True,
                                  text=True, errors='replace', timeout=600)
        self.assertEqual(done.returncode, status, f'{isa} on {threads} threads:\n{done.stderr[-2000:]}')
        return done.stderr

    def check(self, command, changed):
        self.shoot(command, 0, '--update')
        for isa, threads in itertools.islice(itertools.cycle(SETTINGS), RUNS):
            self.shoot(command, 0, isa=isa, threads=threads)
        self.shoot(command, 0, '--inspect', 'same')
        flags = re.search('failed/index.html, or ask why with --frames [0-9]+ (.*)', self.shoot(changed, 1))[1]
        self.assertIn('frame-000060.diff.png', (self.folder / 'shots/failed/index.html').read_text(encoding='utf-8'))
        self.assertRegex(self.shoot(changed, 1, *flags.split()), r'draw \d+.*\n.*primitive \d+.*: passed\n.*output')

    def test_glxgears(self):
        self.check(['glxgears'], ['glxgears', '-srgb'])

    def test_neverball(self):
        data = self.folder / 'data'
        (data / 'gui/classic').mkdir(parents=True)
        for picture in Path('/usr/share/games/neverball/gui/classic').glob('back-plain*.png'):
            shutil.copy(picture.with_name('back-hilite-focus.png'), data / 'gui/classic' / picture.name)
        self.check(['/usr/games/neverball'],
                   ['sh', '-c', 'cp -r data "$HOME/.neverball" && exec /usr/games/neverball'])

    def test_qt_quick(self):
        command = ['/usr/lib/qt6/bin/qml', Path(__file__).resolve().with_name('scene.qml'), '--']
        self.check(command, [*command, '#e07030'])


if __name__ == '__main__':
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
