"""Checks that the examples, small benchmark jobs and sweeps give the hashes of hashes.txt, however Kiln is run.

Run it under kiln-run, or with the drop-in libraries on LD_LIBRARY_PATH.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HASHES = Path(__file__).with_name('hashes.txt')
HEADER = '# Hashes of pictures and of sweeps. After a change that is meant to move them: ninja -C build update-hashes\n'
JOBS = ['layers', 'divergent', 'scene', 'scene-msaa', 'triangles', 'draws', 'immediate', 'passes', 'compute',
        'transfers', 'bloom', 'ground', 'volume', 'deferred', 'video', 'blits', 'lines']
SWEEPS = ['math', 'textures', 'primitives', 'paths']
# An instruction set that the CPU lacks gives its best one instead. `nans` traces each draw, as inspecting does.
SETTINGS = ['avx512:1', 'avx512:7', 'avx2:2', 'portable:2', 'avx512:3:nans']


def list_programs(build: Path, glx: bool) -> dict[str, list[str]]:
    examples = [path.stem for path in sorted(HASHES.parent.glob('*.c'))
                if glx or b'example_open_glx' not in path.read_bytes()]
    small_job = [f'{build}/bench/jobs', '--seconds=0', '--size=321x181', '--work=0.25']
    return ({name: [f'{build}/examples/{name}'] for name in examples} |
            {f'job-{name}': [*small_job, name] for name in JOBS} |
            {f'sweep-{name}': [f'{build}/examples/sweep', name] for name in SWEEPS})


def run(name: str, command: list[str], setting: str) -> dict[str, str]:
    """A picture's hash goes by the name of its program, and each of a sweep's by that and its own."""
    variables = dict(zip(['KILN_ISA', 'KILN_THREADS', 'KILN_DEBUG'], setting.split(':')))
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        return {name: f'exit status {done.returncode}: {done.stderr.strip()}'}
    report = json.loads(done.stdout)
    renderer = report.pop('renderer')
    if not renderer.startswith('Kiln'):
        return {name: f'drawn by {renderer}'}
    return {name: report['hash']} if 'hash' in report else {f'{name}/{case}': value for case, value in report.items()}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('build', type=Path, metavar='BUILD_FOLDER')
    parser.add_argument('--no-glx', action='store_true', help='leave out the examples that need an X server')
    parser.add_argument('--update', action='store_true', help='record the hashes of the first setting')
    parser.add_argument('--match', default='', metavar='REGEX', help='run only the programs that match')
    parser.add_argument('--setting', action='append', metavar='ISA:THREADS[:DEBUG]',
                        help=f'default: {" ".join(SETTINGS)}')
    parser.add_argument('--emulator', type=shlex.split, default=[], metavar='COMMAND', help='what runs each program')
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    lines = HASHES.read_text(encoding='utf-8').splitlines()
    expected: dict[str, dict[str, str]] = {}
    for key, value in (line.split() for line in lines if not line.startswith('#')):
        expected.setdefault(key.split('/')[0], {})[key] = value

    settings = options.setting or SETTINGS
    runs = [(name, options.emulator + command, setting)
            for name, command in list_programs(options.build, not options.no_glx).items()
            if re.search(options.match, name) for setting in settings]
    failures = 0
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for (name, _, setting), found in zip(runs, pool.map(lambda arguments: run(*arguments), runs)):
            ran = all(value.isalnum() for value in found.values())
            if options.update and setting == settings[0] and ran:
                expected[name] = found
            wanted = expected.get(name, {})
            for key in found | wanted if ran else found:
                if found.get(key) != wanted.get(key):
                    print(f'{key} with {setting}: {found.get(key)}, not {wanted.get(key)}', flush=True)
                    failures += 1
    if options.update:
        HASHES.write_text(HEADER + ''.join(f'{key} {value}\n' for group in expected.values()
                                           for key, value in group.items()))
    return 1 if failures or not runs else 0


if __name__ == '__main__':
    sys.exit(main())
