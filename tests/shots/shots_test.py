"""Screenshot tests with kiln-run: the clock, stopping, references and the report.

usage: shots_test.py KILN_RUN ACTOR
"""

import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import unittest
import zlib
from pathlib import Path

KILN_RUN, ACTOR = (Path(argument).resolve() for argument in sys.argv[1:3])
WIDTH, HEIGHT = 8, 5
FIRST, SECOND = 'frame-000001.png', 'frame-000002.png'
REVISION = int(subprocess.check_output([KILN_RUN, '--version']).split()[-1])
SANITIZED = b'san.so' in subprocess.check_output(['ldd', ACTOR])


def chunks(path):
    data, offset = path.read_bytes(), 8
    while offset < len(data):
        size, kind = struct.unpack_from('>I4s', data, offset)
        yield kind, data[offset + 8:offset + 8 + size]
        offset += size + 12


def write_chunks(path, parts):
    path.write_bytes(b'\x89PNG\r\n\x1a\n' + b''.join(
        struct.pack('>I', len(body)) + kind + body + struct.pack('>I', zlib.crc32(kind + body))
        for kind, body in parts))


def write_png(path, row, depth=8, kind=2, extra=(), height=HEIGHT):
    write_chunks(path, [(b'IHDR', struct.pack('>IIBBBBB', WIDTH, height, depth, kind, 0, 0, 0)), *extra,
                        (b'IDAT', zlib.compress((b'\0' + row) * height)), (b'IEND', b'')])


def first_pixel(path):
    """No filter changes the first pixel of the first row."""
    return zlib.decompress(b''.join(body for kind, body in chunks(path) if kind == b'IDAT'))[1:4].hex()


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix='kiln test ')))
        self.shots = self.folder / 'shots'
        (self.folder / 'tmp').mkdir()
        self.environment = {'PATH': os.environ['PATH'], 'TMPDIR': str(self.folder / 'tmp'), 'actor': str(ACTOR)}

    def run_line(self, line, status=0, **variables):
        words = [ACTOR if word == 'actor' else word for word in shlex.split(line)]
        done = subprocess.run([KILN_RUN, *words], cwd=self.folder, env=self.environment | variables, text=True,
                              capture_output=True, timeout=120)
        self.assertEqual(done.returncode, status, f'{line}\n{done.stderr}')
        self.assertEqual(list(self.folder.glob('tmp/kiln-run-*')), [])
        return done

    def one_line(self, line, status, pattern):
        self.assertRegex(self.run_line(line, status).stderr, rf'\Akiln-run: [^\n]*{pattern}[^\n]*\n\Z')

    def pictures(self):
        return {path.name: first_pixel(path) for path in self.shots.iterdir()}


class Clock(TestCase):
    def times(self, steps, rate=50):
        lines = self.run_line(f'--clock {rate} actor {steps}').stdout.splitlines()[:-1]
        for line in lines:
            self.assertEqual(len(set(line.split())), 1, f'the clocks disagree: {line}')
        return [int(line.split()[0]) for line in lines]

    def test_each_frame_is_one_step_from_a_fixed_start(self):
        self.assertEqual(self.times('date time swap time time swap swap time'), [1735732800, 0, 20000, 20000, 60000])
        self.assertEqual(self.times('time swap swap swap time', rate=59.94), [0, 50050])

    def test_a_slow_frame_or_another_thread_changes_nothing(self):
        self.assertEqual(self.times('ticker time nap=45 time nap=31 time swap nap=60 time swap time'),
                         [0, 0, 0, 20000, 40000])

    def test_a_wait_for_the_clock_ends_and_the_next_frame_is_on_a_step(self):
        for how in 'sleep poll deadline condition semaphore futex timer spin'.split():
            with self.subTest(how):
                start = time.monotonic()
                _, waited, next_frame = map(int, re.findall(
                    r'^\d+', self.run_line(f'--clock 50 actor time until={how} time swap time').stdout, re.M))
                self.assertTrue(30000 <= waited < 30010, waited)
                self.assertEqual(next_frame, 40000)
                self.assertGreater(time.monotonic() - start, 0.03)

    @unittest.skipUnless(Path('/proc/self/task').exists(), 'there is no /proc')
    def test_the_first_look_for_events_waits_for_other_threads(self):
        self.assertEqual(self.times('race swap'), [1])

    def test_flushed_work_is_done(self):
        self.assertEqual(self.times('color=ff0000 fence swap'), [1])

    @unittest.skipIf(SANITIZED, "the sanitizer's library must be linked into the program")
    def test_pythons_time_outs_end(self):
        script = '''if True:
            import asyncio, os, queue, sys, threading, time
            assert time.time() == 1735732800
            time.sleep(0.01)
            assert not threading.Event().wait(0.02)
            asyncio.run(asyncio.sleep(0.03))
            try:
                queue.Queue().get(timeout=0.04)
            except queue.Empty:
                os.execv(os.environ["actor"], ["actor", "swap"])
            '''
        self.run_line(f'--clock 60 {sys.executable} -c {shlex.quote(script)}')

    def test_it_is_off_unless_asked_for(self):
        self.assertNotIn('libkiln_clock', self.run_line('--capture shots printenv LD_PRELOAD').stdout)


class Frames(TestCase):
    def test_stop_ends_the_program_cleanly(self):
        done = self.run_line('--clock 1 --frames 3,1 --stop actor date swap again')
        self.assertEqual((done.stdout, done.stderr), ('1735732800\n1735732801\n1735732802\nexit handler\n', ''))

    def test_read_backs_can_be_frames(self):
        self.run_line('--read-backs --frames 1-2 --stop --capture shots actor '
                      'color=102030 swap read color=405060 texture exit=3')
        self.assertEqual(self.pictures(), {FIRST: '102030', SECOND: '405060'})

    def test_too_few_frames_are_explained(self):
        self.one_line('--clock 60 true', 1, 'nothing rendered on Kiln.*--xvfb')
        self.one_line('--clock 60 true chromium', 1, 'SwiftShader.*--use-angle')
        self.one_line('--frames 1 --stop actor', 1, 'no frame came.*swapped no buffers')
        self.one_line('--expect shots --update actor read', 1, 'no frame came.*--read-backs counts')
        self.one_line('--read-backs actor swap', 1, 'leave out --read-backs')
        self.one_line('--frames 1,5 --expect shots --update actor swap swap', 1, 'frame 5 is missing.*after frame 2')
        self.one_line('--clock 60 actor exit=7', 7, 'no frame came')
        self.one_line('--clock 60 no-such-program', 127, 'cannot run')
        self.one_line('--capture shots true', 0, 'nothing rendered on Kiln')
        self.assertEqual(self.pictures(), {})

    def test_a_bad_value_gets_one_line(self):
        (self.folder / 'file').touch()
        rates = ['--clock ' + text for text in '0 -1 nan 60fps "" 0x10'.split()]
        tolerances = ['--expect . --tolerance ' + text for text in '256 -1 1, 1,2.5 1,101% 1% 1,1e3 ""'.split()]
        for flags in [*rates, *tolerances, '--stop', '--stop --frames 2-', '--update', '--tolerance 1', '--expect ""',
                      '--expect missing', '--expect file', '--expect file/x --update', '--expect . --capture .',
                      '--expect . --compare a.png']:
            self.one_line(f'{flags} actor swap', 125, '')

    def test_processes_of_one_run_keep_their_frames(self):
        self.run_line('--capture shots sh -c \'"$actor" color=ff0000 swap & "$actor" color=0000ff swap; wait\'')
        self.assertEqual((sorted(self.pictures()), sorted(self.pictures().values())),
                         (['frame-000001-2.png', FIRST], ['0000ff', 'ff0000']))

    def test_runs_at_the_same_time_keep_their_frames(self):
        command = [KILN_RUN, '--capture', self.shots, ACTOR, 'color=ff0000', 'swap', 'nap=100000']
        with subprocess.Popen(command) as first:
            try:
                while not (self.shots / FIRST).exists() or b'IEND' not in (self.shots / FIRST).read_bytes():
                    self.assertIsNone(first.poll())
                    time.sleep(0.01)
                self.run_line('--capture shots actor color=0000ff swap')
            finally:
                first.terminate()
        self.run_line('--capture shots actor color=00ff00 swap')
        self.assertEqual(self.pictures(), {FIRST: '00ff00', 'frame-000001-2.png': '0000ff'})


class References(TestCase):
    SCENE = 'actor color=336699 swap'

    def setUp(self):
        super().setUp()
        self.run_line(f'--expect shots --update {self.SCENE}')
        self.reference = self.shots / FIRST

    def set_text(self, key, number):
        write_chunks(self.reference, [(kind, b'%s\0%d' % (key, number) if body.startswith(key) else body)
                                      for kind, body in chunks(self.reference)])

    def test_a_reference_is_versioned(self):
        self.assertEqual([body for kind, body in chunks(self.reference) if kind == b'tEXt'],
                         [b'Kiln reference format\0001', b'Kiln pixel revision\0%d' % REVISION])
        self.set_text(b'Kiln reference format', 2)
        self.one_line(f'--expect shots {self.SCENE}', 125, 'format 2')

    def test_another_revision_matters_only_in_a_mismatch(self):
        self.set_text(b'Kiln pixel revision', 1)
        self.assertEqual(self.run_line(f'--expect shots {self.SCENE}').stderr, '')
        self.assertRegex(self.run_line('--expect shots actor swap', 1).stderr, f'pixel revision 1.*revision {REVISION}')

    def test_a_mismatch_leaves_a_report_until_it_is_mended(self):
        before = self.reference.read_bytes()
        done = self.run_line('--expect shots actor color=336699 dot=336799 swap "<b>"', 1)
        self.assertIn('1 pixel differs (2.5%), by up to 1 of 255, from 3,1 to 3,1', done.stderr)
        self.assertIn('shots/failed/index.html', done.stderr)
        page = (self.shots / 'failed/index.html').read_text(encoding='utf-8')
        self.assertIn('51, 103, 153', page)
        self.assertNotIn('<b>', page)
        self.assertEqual({name: first_pixel(self.shots / 'failed' / name) for name in re.findall("src='(.*?)'", page)},
                         {'frame-000001.expected.png': '336699', 'frame-000001.actual.png': '336699',
                          'frame-000001.diff.png': '272727'})
        self.run_line(f'--expect shots {self.SCENE}')
        self.assertEqual(([*self.shots.iterdir()], self.reference.read_bytes()), ([self.reference], before))

    def test_a_folder_of_the_users_is_not_taken_for_a_report(self):
        (self.shots / 'failed').mkdir()
        (self.shots / 'failed/notes').touch()
        self.assertIn('tmp/kiln-failed-', self.run_line('--expect shots actor swap', 1).stderr)
        self.assertEqual(os.listdir(self.shots / 'failed'), ['notes'])

    def test_tolerance(self):
        statuses = {'0': 1, '8': 1, '9': 0, '2,1': 0, '1,1': 1, '2,2.5%': 0, '2,2.4%': 1, '0,40': 0}
        for tolerance, status in statuses.items():
            self.run_line(f'--expect shots --tolerance {tolerance} actor color=336899 dot=336690 swap', status)

    def test_a_missing_frame_or_reference_or_another_size_fails(self):
        self.assertIn('no such reference', self.run_line(f'--expect shots {self.SCENE} swap', 1).stderr)
        shutil.copy(self.reference, self.shots / SECOND)
        self.assertIn('frame is missing', self.run_line(f'--expect shots {self.SCENE}', 1).stderr)
        self.run_line(f'--expect shots --frames 1 {self.SCENE}')
        write_png(self.reference, bytes.fromhex('336699') * WIDTH, height=4)
        self.assertIn('is 8x5, but the reference is 8x4', self.run_line(f'--expect shots {self.SCENE}', 1).stderr)

    def test_the_programs_own_failure_comes_first(self):
        self.run_line(f'--expect shots {self.SCENE} exit=9', 9)
        self.one_line('--expect shots --update actor color=ffffff swap exit=9', 9, 'recorded nothing')
        self.assertEqual(self.pictures(), {FIRST: '336699'})

    def test_a_reference_may_be_saved_again(self):
        gamma, rgb = (b'gAMA', struct.pack('>I', 100000)), bytes.fromhex('336699')
        for color, form in [('336699', (b'\0', 1, 3, [(b'PLTE', rgb)])), ('336699', ((rgb + b'\xff') * WIDTH, 8, 6)),
                            ('336699', (bytes.fromhex('333366669999') * WIDTH, 16, 2)),
                            ('336699', (rgb * WIDTH, 8, 2, [gamma])), ('555555', (b'\x55\x55', 2, 0))]:
            write_png(self.reference, *form)
            saved = self.reference.read_bytes()
            self.run_line(f'--expect shots actor color={color} swap')
            self.run_line(f'--expect shots --update actor color={color} swap')
            self.assertEqual(self.reference.read_bytes(), saved)

    def test_a_damaged_reference_gets_one_line(self):
        whole = self.reference.read_bytes()
        for data, reason in [(b'', 'ends too soon'), (whole[:-20], 'ends too soon'), (b'plain text', 'damaged'),
                             (whole[:-20] + b'????' + whole[-16:], 'damaged'), (b'version https://git-lfs', 'LFS')]:
            self.reference.write_bytes(data)
            self.one_line(f'--expect shots {self.SCENE}', 125, f'{FIRST}.*{reason}')
        self.run_line(f'--expect shots --update {self.SCENE}')
        self.assertEqual(self.reference.read_bytes(), whole)

    def test_an_update_that_cannot_finish_leaves_the_old_picture(self):
        write_png(self.folder / FIRST, b'\xff' * 3 * WIDTH)
        done = subprocess.run(['prlimit', '--fsize=60', KILN_RUN, '--expect', 'shots', '--update', '--compare', FIRST],
                              cwd=self.folder, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr.count('\n'), self.pictures()), (125, 1, {FIRST: '336699'}))

    def test_an_update_removes_only_listed_frames_that_have_gone(self):
        for name in (SECOND, 'frame-000009.png', 'frame-2.png'):
            shutil.copy(self.reference, self.shots / name)
        self.run_line('--expect shots --update --frames 1-2 actor swap swap')
        shutil.copy(self.reference, self.shots / 'frame-000001-2.png')
        self.run_line('--expect shots --update --frames 1 actor swap')
        self.assertEqual(sorted(self.pictures()), [FIRST, SECOND, 'frame-000009.png', 'frame-2.png'])

    def test_processes_may_come_in_any_order(self):
        def line(*colors):
            return 'sh -c ' + shlex.quote('; '.join(f'"$actor" color={color} swap' for color in colors))
        self.run_line('--expect shots --update ' + line('ff0000', '00ff00', '0000ff'))
        self.run_line('--expect shots ' + line('0000ff', 'ff0000', '00ff00'))
        done = self.run_line('--expect shots ' + line('00fe00', '0000ff', 'ff0000'), 1)
        self.assertRegex(done.stderr, r'000001-2.png: 40 pixels differ.* up to 1 of.*\n.*1 of 3')
        self.run_line('--expect shots ' + line('ff0000', '00ff00'), 1)

    def test_compare_holds_a_file_to_its_reference(self):
        write_png(self.folder / 'a #1.png', b'\x10' * 3 * WIDTH)
        self.run_line('--expect shots --compare "a #1.png"', 1)
        self.assertIn("src='a%20%231.actual.png'", (self.shots / 'failed-a #1.png/index.html').read_text('utf-8'))
        self.run_line('--expect shots --update --compare "a #1.png"')
        self.run_line('--expect shots --compare "a #1.png"')
        self.assertEqual(self.pictures(), {FIRST: '336699', 'a #1.png': '101010'})


@unittest.skipIf(SANITIZED or not shutil.which('glxgears'), 'needs glxgears, and a build with no sanitizer')
class Readme(TestCase):
    def test_its_example_passes_on_any_number_of_threads(self):
        readme = (Path(__file__).resolve().parents[2] / 'README.md').read_text(encoding='utf-8')
        record, check = re.findall(r'^kiln-run (.*--expect.*?) *(?:#.*)?$', readme, re.M)
        self.run_line(record, KILN_THREADS='1')
        self.run_line(check, KILN_THREADS='3')
        self.assertRegex(self.run_line(check.replace('--clock 60', '--clock 50'), 1).stderr, '1 of 2 pictures failed')


if __name__ == '__main__':
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
