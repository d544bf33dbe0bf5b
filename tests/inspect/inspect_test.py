"""kiln-run's --pixel and --inspect: the histories, the JSON and the page.

usage: inspect_test.py KILN_RUN SCENE PROPERTY_TEST
"""

import base64
import json
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from collections import Counter
from pathlib import Path

KILN_RUN, SCENE, PROPERTY_TEST = (Path(argument).resolve() for argument in sys.argv[1:4])
CHROMIUM = shutil.which('chromium')


def decode(data):
    """The rows of an 8-bit RGB picture."""
    chunks, offset = {}, 8
    while offset < len(data):
        size, kind = struct.unpack_from('>I4s', data, offset)
        chunks[kind] = chunks.get(kind, b'') + data[offset + 8:offset + 8 + size]
        offset += size + 12
    stride, stream = 3 * struct.unpack_from('>I', chunks[b'IHDR'])[0] + 1, zlib.decompress(chunks[b'IDAT'])
    assert not any(stream[::stride]), 'patches have no filters'
    return [stream[start + 1:start + stride] for start in range(0, len(stream), stride)]


def compose(frame, surface, after):
    """As the page does it."""
    size = frame['surfaces'][surface]
    rows = [bytearray(3 * size['width']) for _ in range(size['height'])]
    for patch in frame['patches']:
        if patch['surface'] == surface and patch['after'] <= after:
            x, y, width, _ = patch['area']
            for row, part in zip(rows[y:], decode(base64.b64decode(patch['rgb'].split(',')[1]))):
                row[3 * x:3 * (x + width)] = part
    return rows


def pixel(rows, x, y):
    return list(rows[y][3 * x:3 * x + 3])


class TestCase(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix='kiln test ')))

    def run_line(self, line, status=0, **variables):
        words = [{'scene': SCENE, 'property': PROPERTY_TEST}.get(word, word) for word in shlex.split(line)]
        done = subprocess.run([KILN_RUN, *words], cwd=self.folder, env=os.environ | variables, capture_output=True,
                              text=True, errors='replace', timeout=280)
        self.assertEqual(done.returncode, status, f'{line}\n{done.stderr[-3000:]}')
        return done

    def inspect(self, line, **variables):
        self.done = self.run_line(f'--inspect why {line}', **variables)
        data = json.loads((self.folder / 'why/inspection.json').read_text(encoding='utf-8'))
        self.assertEqual(data['format'], 1)
        return data['frames']


class Histories(TestCase):
    def test_a_failing_test_leads_to_its_cause(self):
        self.run_line('--frames 2 --expect shots --update scene garden fixed')
        flags = re.search('ask why with (.*)', self.run_line('--frames 2 --expect shots scene garden', 1).stderr)[1]
        self.assertRegex(self.run_line(f'{flags} scene garden').stderr, (
            r'\Akiln: pixel \d+,\d+ of frame 2, from the top left:\n(?s:.*)'
            r'glBlitFramebuffer, in backdrop, to the front buffer: .*, from texture 1 "sky" at \d+,\d+\n(?s:.*)'
            r'draw 5, glDrawArrays with program \d+ "wood", to the window, in garden/sign\n'
            r'.*primitive \d; needs depth 0\.75\d* < stored 0\.5\d*: rejected by depth\n.* output \(0\.\d+, '))

    def test_they_agree_with_the_scalar_model(self):
        # The model gives the values of every eighth column.
        pixels = [(0, 6), (8, 3), (16, 1), (24, 4), (32, 3), (40, 2), (56, 0), (64, 2)]
        [frame] = self.inspect(' '.join(f'--pixel {x},{y}' for x, y in pixels) + ' property --tell')
        draws = [(index, event) for index, event in enumerate(frame['events']) if event['kind'] == 'draw']
        told = [json.loads(line) for line in self.done.stdout.splitlines() if line.startswith('{')]
        self.assertEqual(len(draws), len(told))
        seen = Counter()
        for (index, event), model in zip(draws, told):
            counts = Counter(sample['fate'] for sample in model['samples'])
            self.assertEqual(+Counter(event['fragments']), counts, f'event {index}')
            for history in frame['histories']:
                steps = [(sample, step) for step in history['steps'] if step['event'] == index
                         for sample in step.get('samples', [0])]
                wanted = {sample['index']: sample for sample in model['samples']
                          if (sample['x'], sample['y']) == (history['x'], history['y'])}
                self.assertEqual(sorted(sample for sample, _ in steps), sorted(wanted), f'event {index}')
                for sample, step in steps:
                    self.check_step(step, model, wanted[sample])
                    seen[step['result']] += 1
        self.assertLessEqual({'scissor', 'coverage', 'discard', 'alpha', 'stencil', 'depth', 'passed'}, set(seen))

    def check_step(self, step, model, sample):
        def near(found, wanted, tolerance):
            self.assertLessEqual(max(abs(a - b) for a, b in zip(found, wanted)), tolerance, (step, sample))
        self.assertEqual((step['result'], step['back_facing']), (sample['fate'], model['back']))
        self.assertTrue(step['result'] in step or step['result'] not in ('alpha', 'stencil', 'depth'))
        if 'depth' in step:
            near([step['depth']['value'], step['depth']['stored']], [model['depth'], sample['before']['depth']], 1e-4)
        if 'stencil' in step:
            self.assertEqual([step['stencil'][key] for key in ('reference', 'stored', 'after')],
                             [model['reference'], sample['before']['stencil'], sample['after']['stencil']])
        self.assertTrue(step['colors'] or step['result'] not in ('alpha', 'stencil', 'depth', 'passed'))
        for color in step['colors'][:1]:
            near(color['output'], model['output'], 1e-6)
            for key in 'before', 'after':
                if key in color or step['result'] == 'passed' and model['writes']:
                    near(color[key], sample[key]['color'], model['tolerance'])

    def test_scissor_culling_and_dispatches(self):
        [frame] = self.inspect('--frames 1 --pixel 1,0 --pixel 480,0 scene odd')
        inside, outside = frame['histories']
        self.assertEqual([(frame['events'][step['event']]['kind'], step['result']) for step in inside['steps']],
                         [('clear', 'written'), ('draw', 'passed'), ('clear', 'scissor'), ('draw', 'scissor'),
                          ('draw', 'culling'), ('dispatch', 'written')])
        self.assertEqual(inside['steps'][1]['colors'][0]['output'], ['NaN'] * 4)
        self.assertEqual(outside['steps'], [])
        self.assertIn('outside the frame, which is 480x270', self.done.stderr)
        self.assertNotIn('\x1b', self.done.stderr)
        self.assertEqual([event['fragments'] for event in frame['events'] if 'fragments' in event],
                         [{'passed': 64800}, {'scissor': 64700, 'passed': 100}, {'culling': 64800, 'passed': 0}])
        self.assertEqual(frame['events'][1]['nans'], 2 * 270)
        self.assertRegex(frame['events'][1]['messages'][0]['printed'], 'fragment 0,0 of primitive .: <b>nan$')

    def test_a_bad_value_gets_one_line(self):
        (self.folder / 'file').touch()
        for flags in [*(f'--pixel {text}' for text in '1 1, ,1 -1,2 1,2,3 1.5,2 1,123456 ""'.split()),
                      '--pixel 1,1 ' * 9, '--inspect ""', '--inspect file/x']:
            self.assertRegex(self.run_line(f'{flags} scene odd', 125).stderr, r'\Akiln-run: [^\n]*\n\Z')
        self.assertIn('nothing rendered on Kiln', self.run_line('--inspect why true', 1).stderr)


class Data(TestCase):
    def test_it_describes_each_draw(self):
        first, frame = self.inspect('scene garden')
        self.assertEqual([each['target'] for each in frame['passes']], ['framebuffer 1 "backdrop"', 'the window'])
        sign = frame['events'][6]
        self.assertEqual((first['frame'], frame['frame']), (1, 2))
        self.assertEqual((sign['number'], sign['groups']), (5, ['garden', 'sign']))
        self.assertEqual((sum(sign['fragments'].values()), [*sign['fragments']]), (168 * 94, ['depth', 'passed']))
        self.assertEqual(frame['states'][sign['state']]['depth_test'], 'less')
        self.assertIn({'name': 'tint', 'type': 'vec4', 'values': [1, 1, 1, 1]}, frame['uniforms'][sign['uniforms']])
        self.assertIn('texture(pattern, place', frame['shaders'][sign['shaders'][1]]['source'])
        texture = frame['textures'][sign['textures'][0]]
        self.assertEqual((texture['name'], texture['uniform'], texture['unit']), ('texture 2 "planks"', 'pattern', 0))
        self.assertEqual(pixel(compose(frame, texture['surface'], 5), 0, 31), [120, 80, 40])
        self.assertEqual([pixel(compose(frame, frame['picture'], after), 300, 200) for after in (3, 4)],
                         [[76, 153, 76], [51, 102, 204]])
        overdraw = compose(frame, frame['surfaces'][frame['picture']]['map'], 99)
        self.assertEqual([pixel(overdraw, x, y) for x, y in [(0, 0), (300, 200), (200, 200)]],
                         [[0, 0, 0], [2, 2, 0], [3, 2, 0]])

    def test_it_changes_no_bits_and_is_the_same_everywhere(self):
        self.run_line('--expect shots --update scene garden')
        results = []
        for isa, threads in ('portable', '1'), ('', '5'):
            line = '--expect shots --pixel 200,200 scene garden'
            results.append(self.inspect(line, KILN_ISA=isa, KILN_THREADS=threads))
            for event in (event for frame in results[-1] for event in frame['events']):
                self.assertGreaterEqual(event.pop('nanoseconds') + event.pop('compile_nanoseconds', 0), 0)
        self.assertTrue(results[0] == results[1])

    def test_each_of_5000_small_draws_has_its_picture(self):
        [frame] = self.inspect('--frames 1 --stop scene many')
        self.assertEqual(sum('not_pictured' not in event for event in frame['events']), 5001)
        last = frame['patches'].pop(max(i for i, patch in enumerate(frame['patches']) if patch['surface'] == 0))
        self.assertEqual(compose(frame, 0, 5000), decode(base64.b64decode(last['rgb'].split(',')[1])))
        self.assertLess((self.folder / 'why/index.html').stat().st_size, 4 << 20)

    def test_5000_large_draws_keep_to_the_budget(self):
        [frame] = self.inspect('--frames 1 --stop scene noise')
        pictured = [index for index, event in enumerate(frame['events']) if 'not_pictured' not in event]
        self.assertLess(max(b - a for a, b in zip(pictured, pictured[1:] + [5001])), 1000)
        self.assertLess((self.folder / 'why/index.html').stat().st_size, 32 << 20)


@unittest.skipUnless(CHROMIUM, 'needs Chromium')
class Page(TestCase):
    def test_it_works_by_keyboard_and_keeps_text_as_text(self):
        self.inspect('--frames 1 --pixel 200,200 sh -c \'"$0" garden && "$0" odd && "$0" many\' scene')
        page = self.folder / 'why/index.html'
        with page.open('a', encoding='utf-8') as file:
            file.write(f"<script>{Path(__file__).with_name('visitor.js').read_text(encoding='utf-8')}</script>")
        flags = ['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
                 '--disable-component-update', '--disable-sync', f'--user-data-dir={self.folder}/profile',
                 '--window-size=1400,900', '--enable-logging=stderr', '--remote-debugging-pipe',
                 *['--no-sandbox'] * (os.geteuid() == 0)]
        # The browser lasts until its pipe, which is standard input here, is closed.
        with subprocess.Popen(['timeout', '280', 'sh', '-c', 'exec "$@" 3<&0 4>/dev/null', 'sh', CHROMIUM, *flags,
                               page.as_uri()], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as browser:
            said = next((line for line in browser.stderr if 'outcome: ' in line or 'Uncaught' in line), 'nothing')
            browser.communicate()
        self.assertIn('outcome: visited', said)


if __name__ == '__main__':
    unittest.main(argv=sys.argv[:1] + sys.argv[4:])
