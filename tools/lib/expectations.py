"""The files of piglit's and the conformance suite's tests that are expected not to pass.

A line "[status] cause" heads the tests that it explains, one a line. A name that ends in * stands for every test whose
name starts so. Any test that is not listed is expected to pass.
"""

import re
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple

from piglit import HOME

UNEXPLAINED = 'unexplained'
# The status of a piglit test that measures time, so that the machine's load decides whether it passes.
TIMED = 'timed'


class Expectation(NamedTuple):
    status: str
    cause: str = ''


PASS = Expectation('pass')


def _patterns(name: str) -> Iterator[str]:
    """Those that match the name, from the widest to the name itself."""
    for separator in re.finditer(r'[@ -]' if '@' in name else r'[._]', name):
        yield name[:separator.end()] + '*'
    yield name


def read(path: Path, names: list[str]) -> dict[str, Expectation]:
    lines = [line for line in path.read_text(encoding='utf-8-sig').splitlines() if line and not line.startswith('#')]
    if lines[:1] != ['version 1']:
        raise SystemExit(f'{path} does not start with "version 1"')
    listed, current = {}, PASS
    for line in lines[1:]:
        heading = re.fullmatch(r'\[(\w+)\] (.*)', line)
        if heading:
            current = Expectation(heading[1], heading[2])
        else:
            listed[line] = current
    return {name: next((listed[p] for p in reversed([*_patterns(name)]) if p in listed), PASS) for name in names}


def write(path: Path, expected: dict[str, Expectation]) -> None:
    """`expected` has every test of the profile, so that no prefix takes in one that it should not."""
    header = path.read_text(encoding='utf-8-sig').partition('version 1\n')[0] + 'version 1\n'
    matched = defaultdict(list)
    for name, expectation in expected.items():
        for pattern in _patterns(name):
            matched[pattern].append(expectation)
    uniform = {pattern for pattern, found in matched.items() if len(found) > 1 and len(set(found)) == 1}
    sections = defaultdict(set)
    for name, expectation in expected.items():
        if expectation != PASS:
            sections[expectation].add(next((pattern for pattern in _patterns(name) if pattern in uniform), name))
    blocks = [f'\n[{status}] {cause}\n' + ''.join(f'{pattern}\n' for pattern in sorted(patterns))
              for (status, cause), patterns in sorted(sections.items())]
    path.write_text(header + ''.join(blocks), encoding='utf-8')


def explain(status: str, output: str) -> Expectation:
    """A skipped test says why. The cause of anything worse is for a person to write."""
    if status != 'skip':
        return PASS if status == 'pass' else Expectation(status, UNEXPLAINED)
    said = [line for line in output.splitlines() if line.strip() and not re.match('PIGLIT:|piglit: debug', line)]
    extension = re.search(r'requires.*?\b(E?GLX?_[A-Z0-9]+_\w+)', '\n'.join(said))
    if extension:
        return Expectation(status, f'depends on {extension[1]}')
    words = re.sub(r'\b\d+\b', 'N', ' '.join(said[-1].replace(str(HOME), '').split()))[:100] if said else ''
    return Expectation(status, f'the test says: {words}' if words else 'the test declines to run, with no reason')
