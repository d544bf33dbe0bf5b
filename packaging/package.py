"""Builds Kiln's packages, for x86-64 and arm64, and lists their checksums in SHA256SUMS.

The kinds are tarball, wheel, conda and deb, and all are built unless some are named. The compilers come from
conda-forge, through micromamba, and are kept in build-packages.
"""

import argparse
import hashlib
import sys
from pathlib import Path

from environments import Failure
from formats import FORMATS
from portable import PROCESSORS, ROOT, Build

SUFFIXES = ('.tar.gz', '.whl', '.conda', '.deb')


def write_checksums(output: Path) -> None:
    packages = sorted(path for path in output.rglob('*') if path.name.endswith(SUFFIXES))
    lines = (f'{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(output)}\n' for path in packages)
    (output / 'SHA256SUMS').write_text(''.join(lines), encoding='utf-8')


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser('tools/package', description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument('kinds', nargs='*', metavar='KIND')
    parser.add_argument('--only', choices=[processor.name for processor in PROCESSORS], help='build for one processor')
    parser.add_argument('--output', type=Path, default=ROOT / 'dist', metavar='FOLDER', help='default: dist')
    options = parser.parse_args()
    if set(options.kinds) - set(FORMATS):
        parser.error(f'the kinds are {", ".join(FORMATS)}')
    return options


def main() -> int:
    options = parse_options()
    output = options.output.resolve()
    builds = [Build(processor, ROOT / 'build-packages') for processor in PROCESSORS
              if options.only in (None, processor.name)]
    try:
        output.mkdir(parents=True, exist_ok=True)
        for build in builds:
            for kind in options.kinds or FORMATS:
                print(*FORMATS[kind](build, output), sep='\n', flush=True)
        write_checksums(output)
    except (Failure, OSError) as failure:
        print(f'tools/package: {failure}', file=sys.stderr)
        return 1
    return 0


if __name__ == '__main__':
    sys.exit(main())
