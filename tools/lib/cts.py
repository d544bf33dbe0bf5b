"""Runs the lists of Khronos's conformance suite on Kiln, as its mustpass.xml files ask, and goes on after a crash."""

import contextlib
import os
import re
import select
import signal
import subprocess
import tempfile
import threading
import time
import xml.etree.ElementTree as ElementTree
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Iterator

from xvfb import xvfb

MUSTPASS = 'gl_cts/data/mustpass'
# A submission runs only its own version's desktop lists, and the GTF lists are not public.
OTHER_SUBMISSIONS = re.compile(r'gl(3\d|4[0-5])-(main|khr-single)|.*-gtf-|.*-rotate-')
FUZZED = re.compile('graphicsfuzz|metamorphic')
# Where a submission goes through all the other EGL configs that are not multisampled, these stand for them.
OTHER_CONFIGS = [{'gl-config-name': 'rgb565d0s0ms0'}, {'surface-type': 'window'}]
DEFAULTS = {'gl-context-type': 'egl', 'surface-type': 'pbuffer', 'gl-config-name': 'rgba8888d24s8ms0'}
QUIET = ['--deqp-log-images=disable', '--deqp-log-shader-sources=disable', '--deqp-log-flush=disable']
# The suite's results, by Kiln's names for them. Any other is a failure.
STATUSES = {'Pass': 'pass', 'NotSupported': 'skip', 'QualityWarning': 'warn', 'CompatibilityWarning': 'warn'}
STARTED = re.compile(r"Test case '(.*)'\.\.$")
ENDED = re.compile(r'  (Pass|Fail|NotSupported|\w+Warning|\w+Error|Crash|Timeout|Waiver) \((.*?)\)?$')
# Tests to a process: enough to pay for its start, and few enough to keep all the threads busy to the end.
BATCH = 500


@dataclass
class Run:
    """One list in one configuration."""
    name: str
    flags: list[str]
    tests: list[str]


@dataclass
class Outcome:
    status: str  # pass, skip, warn, fail, crash or timeout
    message: str = ''


def find_program(path: Path) -> Path:
    """Takes glcts itself, its folder, or the suite's build folder."""
    for program in (path, path / 'glcts', path / 'external/openglcts/modules/glcts'):
        if program.is_file() and (program.parent / MUSTPASS).is_dir():
            return program.resolve()
    raise SystemExit(f'{path} has no glcts with {MUSTPASS} beside it')


def in_sample(test: str, one_in: int) -> bool:
    return zlib.crc32(test.encode()) % one_in == 0


def _run_name(api: str, listing: str, settings: dict[str, str]) -> str:
    size = f'{settings["surface-width"]}x{settings["surface-height"]}'.replace('-1', 'max')
    return f'{api}/{listing}/{settings["surface-type"]}-{size}-{settings["gl-config-name"]}'


def list_runs(program: Path) -> list[Run]:
    runs: dict[str, Run] = {}
    for index in sorted((program.parent / MUSTPASS).glob('*/*/main/mustpass.xml')):
        for element in ElementTree.parse(index).iter('Configuration'):
            listing = index.parent / element.attrib['caseListFile']
            if OTHER_SUBMISSIONS.match(listing.stem):
                continue
            tests = [name for name in listing.read_text(encoding='utf-8').split() if not FUZZED.search(name)]
            asked = dict(re.findall(r'--deqp-([\w-]+)=(\S+)', element.attrib['commandLine']))
            if 'noctx' in index.parts[-3]:
                asked['surface-type'] = 'window'  # most of these tests decline any other
            for config in [{}] if element.attrib['useForFirstEGLConfig'] == 'True' else OTHER_CONFIGS:
                settings = DEFAULTS | config | asked
                name = _run_name(index.parts[-4], listing.stem, settings)
                runs[name] = Run(name, [f'--deqp-{key}={value}' for key, value in settings.items()], tests)
    return list(runs.values())


def _lines(stream: IO[bytes], deadline: list[float]) -> Iterator[str]:
    """Ends with the stream, or raises TimeoutError. The caller may move the deadline."""
    pending = b''
    while select.select([stream], [], [], max(0, deadline[0] - time.monotonic()))[0]:
        data = os.read(stream.fileno(), 65536)
        if not data:
            return
        *lines, pending = (pending + data).split(b'\n')
        yield from (line.decode(errors='replace') for line in lines)
    raise TimeoutError


def read_outcomes(stream: IO[bytes], timeout: float) -> dict[str, Outcome]:
    """A test that starts and does not end has crashed or hung. Its message is the last that the process said."""
    outcomes, current, deadline = {}, '', [time.monotonic() + timeout]
    try:
        for line in _lines(stream, deadline):
            if started := STARTED.match(line):
                current, deadline[0] = started[1], time.monotonic() + timeout
                outcomes[current] = Outcome('crash')
            elif current and (ended := ENDED.match(line)):
                outcomes[current] = Outcome(STATUSES.get(ended[1], 'fail'), ended[2])
                current = ''
            elif current:
                outcomes[current].message = f'{outcomes[current].message}\n{line}'[:4000]
    except TimeoutError:
        if current:
            outcomes[current].status = 'timeout'
    return outcomes


class Runner:
    """Each thread has an X server to itself, so that no window covers another."""

    def __init__(self, kiln_run: Path, program: Path, timeout: float, variables: dict[str, str]) -> None:
        self.command = [str(kiln_run), 'stdbuf', '-oL', str(program), *QUIET]
        self.folder = program.parent
        self.timeout = timeout
        # Mesa's drivers are hidden, so that no test can pass on them.
        self.variables = os.environ | variables | {'LIBGL_DRIVERS_PATH': '/nonexistent'}
        self.servers = contextlib.ExitStack()
        self.thread = threading.local()

    def _execute(self, flags: list[str], tests: list[str], log: str = os.devnull) -> dict[str, Outcome]:
        if not hasattr(self.thread, 'display'):
            self.thread.display = self.servers.enter_context(xvfb())
        with tempfile.NamedTemporaryFile('w', encoding='utf-8') as listing:
            print(*tests, sep='\n', file=listing, flush=True)
            with subprocess.Popen(
                    [*self.command, *flags, f'--deqp-caselist-file={listing.name}', f'--deqp-log-filename={log}'],
                    env=self.variables | {'DISPLAY': self.thread.display}, cwd=self.folder, stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True) as process:
                assert process.stdout
                try:
                    return read_outcomes(process.stdout, self.timeout)
                finally:
                    os.killpg(process.pid, signal.SIGKILL)

    def _finish(self, flags: list[str], tests: list[str]) -> dict[str, Outcome]:
        outcomes: dict[str, Outcome] = {}
        while tests:
            outcomes |= self._execute(flags, tests) or {test: Outcome('fail', 'glcts did not run it') for test in tests}
            tests = [test for test in tests if test not in outcomes]
        return outcomes

    def _check_renderer(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / 'log'
            log.touch()
            self._execute([f'--deqp-{key}={value}' for key, value in DEFAULTS.items()], ['dEQP-GLES2.info.renderer'],
                          str(log))
            if b'<Text>Kiln ' not in log.read_bytes():
                raise SystemExit('glcts does not run on Kiln; it has to be built with EGL')

    def run(self, runs: list[Run], threads: int) -> Iterator[tuple[Run, dict[str, Outcome]]]:
        with self.servers:
            pool = ThreadPoolExecutor(threads)
            try:
                pool.submit(self._check_renderer).result()
                batches = [[pool.submit(self._finish, run.flags, run.tests[at:at + BATCH])
                            for at in range(0, len(run.tests), BATCH)] for run in runs]
                for run, futures in zip(runs, batches):
                    yield run, {test: outcome for future in futures for test, outcome in future.result().items()}
            finally:
                pool.shutdown(cancel_futures=True)
