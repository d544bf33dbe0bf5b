"""Reads the test lists of Debian's piglit, and runs tests from them on Kiln."""

import ast
import contextlib
import gzip
import json
import os
import re
import signal
import subprocess
import sysconfig
import tempfile
import threading
import xml.etree.ElementTree as ElementTree
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from xvfb import xvfb

HOME = Path('/usr/lib') / sysconfig.get_config_var('MULTIARCH') / 'piglit'
QUICK_PROFILE = ['quick_gl', 'quick_shader', 'glslparser']
PLATFORM = 'mixed_glx_egl'
SEVERITY = ['skip', 'pass', 'warn', 'fail', 'crash']


@dataclass
class Test:
    name: str
    command: list[str]
    variables: dict[str, str]

    def in_sample(self, one_in: int) -> bool:
        return zlib.crc32(self.name.encode()) % one_in == 0

    def is_headless(self) -> bool:
        return not self.name.startswith('glx@') and ('-fbo' in self.command or 'parsertest' in self.command[0])


@dataclass
class Outcome:
    status: str  # one of SEVERITY, or 'timeout'
    output: str


def _command(home: Path, kind: str, options: dict[str, str]) -> list[str]:
    if kind == 'asm_parser':
        kind_of_program, file = (options[key].strip("'") for key in ('type_', 'filename'))
        return [str(home / 'bin/asmparsertest'), kind_of_program, str(home / file)]
    program, *arguments = ast.literal_eval(options['command'])
    folder_of_file = {'shader': home, 'glsl_parser': home, 'gl_builtin': home / 'tests'}.get(kind)
    if folder_of_file:
        arguments[0] = str(folder_of_file / arguments[0])
    if kind in ('gl', 'shader'):
        arguments += ['-auto'] + ['-fbo'] * (options['run_concurrent'] == 'True')
    return [str(home / 'bin' / program), *arguments]


def _applies(name: str, options: dict[str, str]) -> bool:
    """The security group tries to exhaust the machine's memory."""
    required, excluded = (ast.literal_eval(options.get(f'{key}_platforms', '[]')) for key in ('require', 'exclude'))
    return PLATFORM not in excluded and PLATFORM in (required or [PLATFORM]) and not name.startswith('security@')


def list_tests(home: Path = HOME) -> Iterator[Test]:
    for profile in QUICK_PROFILE:
        for element in ElementTree.fromstring(gzip.decompress((home / f'tests/{profile}.xml.gz').read_bytes())):
            options, variables = ({item.attrib['name']: item.attrib['value'] for item in element.iterfind(path)}
                                  for path in ('option', 'environment/env'))
            if _applies(element.attrib['name'], options):
                yield Test(element.attrib['name'], _command(home, element.attrib['type'], options), variables)


def judge(output: str, exit_status: int) -> str:
    """The worst of a test's own result and its subtests'."""
    if exit_status < 0:
        return 'crash'
    try:
        reports = [json.loads(text) for text in re.findall(r'^PIGLIT:(.*)', output, re.M)]
    except ValueError:
        return 'fail'
    results = [report['result'] for report in reports if 'result' in report][-1:]
    if not results or (exit_status and results == ['pass']):
        return 'fail'
    results += [result for report in reports for result in report.get('subtest', {}).values()]
    return max((str(result) if result in SEVERITY else 'fail' for result in results), key=SEVERITY.index)


class Runner:
    """Each thread has an X server to itself, since tests that read a window's front buffer must not be covered."""

    def __init__(self, launcher: list[str], timeout: float, variables: dict[str, str], home: Path = HOME,
                 headless: bool = False) -> None:
        self.launcher = launcher
        self.home = home
        self.headless = headless
        self.timeout = timeout
        # Mesa's drivers are hidden, so that no test can pass on them.
        self.variables = os.environ | variables | {
            'PIGLIT_SOURCE_DIR': str(home), 'PIGLIT_PLATFORM': 'surfaceless_egl' if headless else PLATFORM,
            'LIBGL_DRIVERS_PATH': '/nonexistent'}
        self.servers = contextlib.ExitStack()
        self.thread = threading.local()

    def _execute(self, test: Test) -> Outcome:
        if not hasattr(self.thread, 'display'):
            self.thread.display = '' if self.headless else self.servers.enter_context(xvfb())
        if not Path(test.command[0]).exists():
            return Outcome('skip', "Debian's piglit lacks the program")
        with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
                self.launcher + test.command, env=self.variables | test.variables | {'DISPLAY': self.thread.display},
                cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                text=True, errors='replace', start_new_session=True) as process:
            try:
                output, errors = process.communicate(timeout=self.timeout)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return Outcome('timeout', '')
        return Outcome(judge(output, process.returncode), f'{output[:2000]}\n{errors[:2000]}')

    def run(self, tests: list[Test]) -> Iterator[tuple[Test, Outcome]]:
        with self.servers:
            pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
            try:
                glinfo = Test('', [str(self.home / 'bin/glinfo'), '-auto', *['-fbo'] * self.headless], {})
                renderer = pool.submit(self._execute, glinfo).result().output
                if not re.search(r'GL_RENDERER\s*= Kiln', renderer):
                    raise SystemExit(f'piglit does not run on Kiln:\n{renderer}')
                yield from zip(tests, pool.map(self._execute, tests))
            finally:
                pool.shutdown(cancel_futures=True)
