"""Checks that the examples and small benchmark jobs draw the pictures of hashes.txt, in every way that Kiln can run.

usage: same_bits.py [--update] BUILD_FOLDER EXAMPLE...
"""

import json
import os
import subprocess
import sys
from pathlib import Path

HASHES = Path(__file__).with_name('hashes.txt')
HEADER = "# FNV-1a hashes of RGB pixels. Look at the pictures, then rewrite this with `ninja -C build update-hashes`.\n"
JOBS = ['layers', 'divergent', 'scene', 'scene-msaa', 'triangles', 'draws', 'immediate', 'compute', 'transfers']
# An instruction set that the CPU lacks gives its best one instead.
SETTINGS = [('avx512', 1), ('avx512', 7), ('avx2', 2), ('portable', 2)]


def draw(command: list[str], isa: str, threads: int) -> str:
    variables = os.environ | {'KILN_ISA': isa, 'KILN_THREADS': str(threads)}
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    if done.returncode:
        return f'exit status {done.returncode}: {done.stderr.strip()}'
    report = json.loads(done.stdout)
    return str(report['hash']) if report['renderer'].startswith('Kiln') else f'drawn by {report["renderer"]}'


def main() -> int:
    update = sys.argv[1] == '--update'
    build, *examples = sys.argv[1 + update:]
    commands = {name: [f'{build}/examples/{name}'] for name in examples}
    small_job = [f'{build}/bench/jobs', '--seconds=0', '--size=321x181', '--work=0.25']
    commands |= {f'job-{name}': [*small_job, name] for name in JOBS}
    lines = HASHES.read_text(encoding='utf-8').splitlines()
    expected = dict(line.split() for line in lines if not line.startswith('#'))

    failures = 0
    for name, command in commands.items():
        found = [draw(command, *setting) for setting in SETTINGS]
        if update and found[0].isalnum():
            expected[name] = found[0]
        for (isa, threads), result in zip(SETTINGS, found):
            if result != expected.get(name):
                print(f'{name} with {isa} on {threads} threads: {result}, not {expected.get(name)}')
                failures += 1
    if update:
        HASHES.write_text(HEADER + ''.join(f'{name} {expected[name]}\n' for name in commands if name in expected))
    return 1 if failures else 0


if __name__ == '__main__':
    sys.exit(main())
