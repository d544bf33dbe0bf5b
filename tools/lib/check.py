"""Builds Kiln with warnings as errors, and runs its tests and linters.

Steps, all of which run unless some are named:
  tests    the unit, GL, window-system and example tests that Meson knows
  lint     clang-format, flake8, mypy, shellcheck, and the include order of the layers
  tidy     clang-tidy on every C file
  compiler the hashes of examples/hashes.txt, from a build with the other of gcc and clang
  arm64    the same, and the JIT's tests, from a cross build under qemu
  no-avx   the same, under qemu as an x86-64 processor with nothing after SSE3
  piglit   a fixed sample of piglit's quick profile, against tests/piglit/expectations.txt

These run only if they are named:
  programs      scenes in real programs, drawn on Kiln and on llvmpipe and compared
  packages      builds the packages in dist, installs each, and renders with it where there is no Mesa
  toolchains    the hashes, from gcc 11, the newest gcc with link-time optimisation, the newest clang, and musl
  arm64-piglit  the tests of that sample which need no window, under qemu

With --cts PATH, only this one runs unless others are named:
  cts      a build of Khronos's conformance suite, against tests/cts/expectations.txt
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import arm64
import cts
import expectations
import include_order
import piglit
import programs
from xvfb import xvfb

ROOT = Path(__file__).resolve().parents[2]
SOURCE_FOLDERS = ['.ci', 'bench', 'examples', 'include', 'packaging', 'src', 'tests', 'tools']
EXPECTATIONS = ROOT / 'tests/piglit/expectations.txt'
CTS_EXPECTATIONS = ROOT / 'tests/cts/expectations.txt'
SAMPLE = 20
# These want ARB_compatibility in OpenGL 3.1, which EGL answers with the core profile.
NEEDS_GLX = r'glsl-1\.40@.*arb_compatibility'
ARM64_TESTS = [['tests/jit/jit_test', '1000'], ['tests/support/semantics_test']]


@dataclass
class Tally:
    passed: int = 0
    failed: int = 0

    def add(self, name: str, passed: bool, detail: str = '') -> None:
        self.passed += passed
        self.failed += not passed
        if not passed:
            print(f'FAILED: {name}\n{detail}'.rstrip(), flush=True)


def run(command: list[str]) -> tuple[bool, str]:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors='replace')
    return done.returncode == 0, done.stdout


def sources(suffixes: tuple[str, ...], interpreter: bytes = b'') -> list[str]:
    """The files with one of the suffixes, and those with none whose first line names the interpreter."""
    def is_script(path: Path) -> bool:
        return bool(interpreter and not path.suffix and re.match(b'#!.*' + interpreter, path.read_bytes()))
    files = (path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob('*') if path.is_file())
    return sorted(str(path.relative_to(ROOT)) for path in files if path.suffix in suffixes or is_script(path))


def build_in(folder: Path, compiler: str, flags: list[str], targets: list[str], tally: Tally) -> bool:
    setup = ['env', f'CC={compiler}', 'meson', 'setup', str(folder), *flags]
    built, output = (True, '') if (folder / 'build.ninja').exists() else run(setup)
    if built:
        built, output = run(['ninja', '-C', str(folder), '--quiet', *targets])
    tally.add(f'the build in {folder.name}', built, output)
    return built


def build(options: argparse.Namespace, tally: Tally) -> bool:
    # The sanitizers' own checks make gcc warn of paths that cannot happen.
    strict = 'false' if options.sanitize else 'true'
    flags = [f'-Dwerror={strict}', '-Dauto_features=enabled']
    if options.sanitize:
        flags += [f'-Db_sanitize={options.sanitize}', '-Ddebug=true', '-Doptimization=1', '-Db_ndebug=false',
                  '-Db_lundef=false', '-Dc_args=-g1 -fno-optimize-sibling-calls']
    return build_in(options.build, options.compiler, flags, ['all', 'meson-test-prereq'], tally)


def check_tests(options: argparse.Namespace, tally: Tally) -> None:
    log = options.build / 'meson-logs/testlog.json'
    log.unlink(missing_ok=True)
    patience = '10' if options.sanitize else '1'
    _, output = run(['meson', 'test', '-C', str(options.build), '--no-rebuild', '--timeout-multiplier', patience])
    results = [json.loads(line) for line in log.read_text(encoding='utf-8').splitlines()] if log.exists() else []
    if not results:
        tally.add('meson test', False, output)
    for result in results:
        said = (result.get('stdout') or '')[-3000:] + (result.get('stderr') or '')[-3000:]
        if result['result'] == 'SKIP':
            print(f'skipped: {result["name"]}: {said.strip()}')
        else:
            tally.add(result['name'], result['result'] == 'OK', said)


def check_lint(options: argparse.Namespace, tally: Tally) -> None:
    python = sources(('.py',), b'python')
    for command in (['clang-format', '--dry-run', '--Werror', *sources(('.c', '.h'))],
                    ['flake8', *python],
                    ['shellcheck', '--external-sources', *sources(('.sh',), b'sh')]):
        tally.add(command[0], *run(command))
    # One file at a time, since generators in different folders share names.
    mypy = ['env', 'MYPYPATH=src/api/generator:tools/lib:bench', 'mypy', '--strict',
            f'--cache-dir={options.build}/mypy']
    results = [run([*mypy, name]) for name in python if not name.startswith('tests/')]
    complaints = [output for clean, output in results if not clean]
    tally.add('mypy', not complaints, ''.join(complaints))
    violations = include_order.violations(ROOT / 'src')
    tally.add('the include order', not violations, '\n'.join(violations))


def check_tidy(options: argparse.Namespace, tally: Tally) -> None:
    """A file that is built for each instruction set is checked once."""
    entries = json.loads((options.build / 'compile_commands.json').read_text(encoding='utf-8'))
    by_file = {(Path(entry['directory']) / entry['file']).resolve(): entry for entry in entries}
    folder = options.build / 'tidy'
    folder.mkdir(exist_ok=True)
    (folder / 'compile_commands.json').write_text(json.dumps(list(by_file.values())), encoding='utf-8')
    files = [name for name in sources(('.c',)) if ROOT / name in by_file]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda name: run(['clang-tidy', '-p', str(folder), '--quiet', name]), files))
    complaints = [output for clean, output in results if not clean]
    tally.add('clang-tidy', not complaints, ''.join(complaints))


def same_bits(folder: Path, *flags: str) -> list[str]:
    return [sys.executable, 'examples/same_bits.py', str(folder), *flags]


def check_compiler(options: argparse.Namespace, tally: Tally) -> None:
    other = 'clang' if options.compiler == 'gcc' else 'gcc'
    folder = options.build.with_name(f'build-test-{other}')
    if build_in(folder, other, ['-Dwerror=true', '-Dauto_features=enabled'], ['same-bits-programs'], tally):
        tally.add(f'the same bits from {other}', *run([str(folder / 'kiln-run'), '--xvfb', *same_bits(folder)]))


def build_for_arm64(options: argparse.Namespace, tally: Tally) -> arm64.Tree | None:
    tree = arm64.Tree(options.build.with_name('build-test-arm64'))
    targets = ['same-bits-programs', *(test[0] for test in ARM64_TESTS)]
    return tree if build_in(tree.build, 'gcc', ['-Dwerror=true', *tree.prepare()], targets, tally) else None


def check_arm64(options: argparse.Namespace, tally: Tally) -> None:
    """The hashes come from an ARMv8.0 core with 64 KB pages, and the other tests run on one that checks BTI."""
    tree = build_for_arm64(options, tally)
    if not tree:
        return
    emulator = f'--emulator={shlex.join(tree.on_kiln())} -cpu cortex-a53 -p 65536'
    commands = {'the same bits': same_bits(tree.build, '--no-glx', '--setting=neon:2', emulator)}
    for program, *arguments in ARM64_TESTS:
        commands[program] = [*tree.on_kiln(), str(tree.build / program), *arguments]
    with ThreadPoolExecutor(2) as pool:
        for name, result in zip(commands, pool.map(run, commands.values())):
            tally.add(f'{name} on arm64', *result)


def check_arm64_piglit(options: argparse.Namespace, tally: Tally) -> None:
    """This build has no window system, so only the tests that draw off screen or just compile can run."""
    tree = build_for_arm64(options, tally)
    if not tree:
        return
    home, launcher = tree.piglit_home(), tree.piglit_on_kiln()
    tests = list(piglit.list_tests(home))
    expected = expectations.read(EXPECTATIONS, [test.name for test in tests])
    sample = options.sample or SAMPLE
    chosen = [test for test in tests if test.in_sample(sample) and re.search(options.match, test.name) and
              test.is_headless() and expected[test.name].status == 'pass' and not re.search(NEEDS_GLX, test.name)]
    for test, outcome in piglit.Runner(launcher, 600, {}, home, headless=True).run(chosen):
        tally.add(f'{test.name} on arm64: {outcome.status}', outcome.status == 'pass',
                  f'{shlex.join(launcher + test.command)}\n{outcome.output[:600]}')


def check_no_avx(options: argparse.Namespace, tally: Tally) -> None:
    """Kiln is asked for its best instruction set, and has to find that there is none."""
    command = same_bits(options.build, '--setting=avx512:2', '--emulator=qemu-x86_64 -cpu qemu64')
    tally.add('the same bits without AVX', *run([str(options.build / 'kiln-run'), '--xvfb', *command]))


def sanitizer_variables(options: argparse.Namespace) -> dict[str, str]:
    """The suites are not built with the sanitizer, so its library is loaded first, and their leaks are let be."""
    if not options.sanitize:
        return {}
    library = 'libtsan.so' if options.sanitize == 'thread' else 'libasan.so'
    return {'LD_PRELOAD': run(['gcc', f'-print-file-name={library}'])[1].strip(),
            'ASAN_OPTIONS': 'detect_leaks=0:abort_on_error=1:allocator_may_return_null=1'}


def finish_expectations(options: argparse.Namespace, tally: Tally, path: Path,
                        expected: dict[str, expectations.Expectation]) -> None:
    if options.update_expectations:
        expectations.write(path, expected)
    unexplained = sum(expectation.cause == expectations.UNEXPLAINED for expectation in expected.values())
    tally.add(f'{path.relative_to(ROOT)} gives every cause', not unexplained, f'{unexplained} tests are unexplained')


def check_piglit(options: argparse.Namespace, tally: Tally) -> None:
    tests = list(piglit.list_tests())
    expected = expectations.read(EXPECTATIONS, [test.name for test in tests])
    sample = options.sample or SAMPLE
    chosen = [test for test in tests if test.in_sample(sample) and re.search(options.match, test.name)]
    if not chosen:
        tally.add('piglit', False, 'no test matches')
    runner = piglit.Runner([str(options.build / 'kiln-run')], 600 if options.sanitize else 120,
                           sanitizer_variables(options))
    for test, outcome in runner.run(chosen):
        wanted = expected[test.name].status
        if wanted == expectations.TIMED and outcome.status in ('pass', 'warn', 'fail'):
            print(f'timed: {test.name}: {outcome.status}')
            continue
        if options.update_expectations and outcome.status != wanted:
            expected[test.name] = expectations.explain(outcome.status, outcome.output)
        elif outcome.status == 'pass' and wanted != 'pass':
            print(f'now passes: {test.name}')
        if outcome.status == 'pass' or outcome.status != expected[test.name].status:
            tally.add(f'{test.name}: {outcome.status}, not {wanted}', outcome.status == 'pass',
                      f'{shlex.join(test.command)}\n{outcome.output[:600]}')
    finish_expectations(options, tally, EXPECTATIONS, expected)


def check_cts(options: argparse.Namespace, tally: Tally) -> None:
    """A test may be in several runs. One that is expected not to pass need not do so in all of them."""
    runs = cts.list_runs(options.cts)
    expected = expectations.read(CTS_EXPECTATIONS, list({test for run in runs for test in run.tests}))
    for run in runs:
        run.tests = [test for test in run.tests
                     if cts.in_sample(test, options.sample or 1) and re.search(options.match, f'{run.name}/{test}')]
    runs = [run for run in runs if run.tests]
    if not runs:
        tally.add('cts', False, 'no test matches')
    runner = cts.Runner(options.build / 'kiln-run', options.cts, 1200, sanitizer_variables(options))
    passed, not_passed = set(), set()
    for run, outcomes in runner.run(runs, len(os.sched_getaffinity(0))):
        counts = Counter(outcome.status for outcome in outcomes.values())
        print(f'{run.name}:', ', '.join(f'{count} {status}' for status, count in counts.most_common()), flush=True)
        tally.passed += counts['pass']
        for test, outcome in outcomes.items():
            if outcome.status in ('pass', 'skip'):
                passed.add(test)
                continue
            not_passed.add(test)
            if outcome.status != expected[test].status and options.update_expectations:
                expected[test] = expectations.explain(outcome.status, '')
            elif outcome.status != expected[test].status:
                tally.add(f'{test}: {outcome.status}, not {expected[test].status}', False,
                          f'{shlex.join(["glcts", *run.flags, "-n", test])}\n{outcome.message}')
    for test in sorted(passed - not_passed):
        if expected[test] != expectations.PASS:
            print(f'passes in every run that was made: {test}')
    finish_expectations(options, tally, CTS_EXPECTATIONS, expected)


def check_programs(options: argparse.Namespace, tally: Tally) -> None:
    folder = options.build / 'programs'
    scenes = [scene for scene in programs.list_scenes(folder) if re.search(options.match, scene.name)]
    if not scenes:
        tally.add('programs', False, 'no scene matches')
    for scene in scenes:
        with xvfb() as display:
            agree, said = programs.compare(scene, options.build / 'kiln-run', folder, display)
        if agree:
            print(f'{scene.name} {said}', flush=True)
        tally.add(scene.name, agree, f'{said}\nThe pictures and logs are in {folder}')


def check_with_pytest(file: str, tally: Tally) -> None:
    """Debian's, which has Debian's PyOpenGL and moderngl."""
    finished, output = run(['pytest-3', '-q', '-rp', '--tb=short', '-p', 'no:cacheprovider', file])
    tally.passed += len(re.findall('^PASSED ', output, re.M))
    if not finished:
        tally.add(file, False, output)


def check_packages(options: argparse.Namespace, tally: Tally) -> None:
    check_with_pytest('tests/packages/packages_test.py', tally)


def check_toolchains(options: argparse.Namespace, tally: Tally) -> None:
    check_with_pytest('tests/packages/toolchains_test.py', tally)


STEPS = {'tests': check_tests, 'lint': check_lint, 'tidy': check_tidy, 'compiler': check_compiler,
         'arm64': check_arm64, 'no-avx': check_no_avx, 'piglit': check_piglit, 'arm64-piglit': check_arm64_piglit,
         'cts': check_cts, 'programs': check_programs, 'packages': check_packages, 'toolchains': check_toolchains}
# These are about other builds and machines, so a run with a sanitizer leaves them out.
ELSEWHERE = ['compiler', 'arm64', 'no-avx']


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser('tools/test', description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument('steps', nargs='*', metavar='STEP')
    parser.add_argument('--full', dest='sample', action='store_const', const=1,
                        help="run all of piglit's quick profile")
    parser.add_argument('--sample', type=int, metavar='N',
                        help=f'run one test in N of a suite (default: {SAMPLE} for piglit, 1 for cts)')
    parser.add_argument('--match', default='', metavar='REGEX', help="run only the tests or scenes that match")
    parser.add_argument('--cts', type=lambda path: cts.find_program(Path(path)), metavar='PATH',
                        help="the conformance suite's glcts, or the folder that it was built in")
    parser.add_argument('--update-expectations', action='store_true', help="record the suite's results")
    parser.add_argument('--sanitize', choices=['address,undefined', 'thread'], metavar='address,undefined|thread')
    parser.add_argument('--compiler', choices=['gcc', 'clang'], default='gcc')
    parser.add_argument('--build', type=Path, metavar='FOLDER', help='the build folder, which is set up if it is new')
    options = parser.parse_args()
    if set(options.steps) - set(STEPS):
        parser.error(f'the steps are {", ".join(STEPS)}')
    if 'cts' in options.steps and not options.cts:
        parser.error('the step cts needs --cts PATH')
    if options.sample is not None and options.sample < 1:
        parser.error('--sample must be at least 1')
    name = '-'.join(['build-test', options.compiler, *(options.sanitize or '').split(',')[:1]]).rstrip('-')
    if options.cts and 'cts' not in options.steps:
        options.steps.append('cts')
    left_out = ['arm64-piglit', 'cts', 'programs', 'packages', 'toolchains', *(ELSEWHERE if options.sanitize else [])]
    options.steps = options.steps or [step for step in STEPS if step not in left_out]
    options.build = (options.build or ROOT / name).resolve()
    return options


def main() -> int:
    options = parse_options()
    os.environ.setdefault('UBSAN_OPTIONS', 'halt_on_error=1:abort_on_error=1:print_stacktrace=1')
    os.environ.setdefault('TSAN_OPTIONS', 'die_after_fork=0')
    tally, start = Tally(), time.monotonic()
    needs_build = set(options.steps) - {'lint', 'compiler', 'arm64', 'arm64-piglit', 'packages', 'toolchains'}
    if needs_build:
        print(f'Building in {options.build}', flush=True)
    if not needs_build or build(options, tally):
        for step in options.steps:
            print(f'[{time.monotonic() - start:4.0f} s] {step}', flush=True)
            STEPS[step](options, tally)
    print(f'{tally.passed} passed, {tally.failed} failed')
    return 1 if tally.failed else 0


if __name__ == '__main__':
    sys.exit(main())
