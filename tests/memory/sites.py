"""Runs the trials of failed allocation, and checks that they miss no place where the driver asks for memory.

Telling those places from addresses needs line tables, which a build with a sanitizer has.
"""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).resolve().parents[2] / 'src'
HEAP = r'memory_(alloc\w*|copy\w*|resize)|array_(push|reserve)|hash_map_put'
ARENA = r'arena_(alloc\w*|copy\w*|printf|new\w*)|array_(push|reserve)_in'
LIBRARY = r'(m|c|re|aligned_)alloc|reallocarray|posix_memalign|strn?dup|v?asprintf|getline|m(re)?map|mprotect'
# What may go round util/memory.h, and why.
OUTSIDE = {
    'jit/code_memory.c': 'mmap mprotect',  # executable pages
    'winsys/egl/egl_device.c': 'strdup',  # the program frees it
    'winsys/egl/egl_dma_buf.c': 'mmap',  # maps a file
    'winsys/glx/glx_config.c': 'malloc',  # the program frees it
    'winsys/shared_memory.c': 'mmap',  # maps a file
}
# The allocators themselves.
EXEMPT = ('util/memory.c', 'util/arena.c')
# Their arenas jump to one handler, so a call has no failure to deal with. Those that the trials reach are refused too.
COMPILERS = ('arbprog/', 'glsl/', 'jit/', 'program/', 'spirv/')


def calls(pattern, files):
    """The function and the place of each."""
    for file in files:
        # A macro's calls count as being where it is used, which is not known here.
        text = re.sub(r'#define(.*\\\n)*.*', lambda macro: '\n' * macro[0].count('\n'),
                      (SOURCES / file).read_text(encoding='utf-8'))
        for number, line in enumerate(text.splitlines(), 1):
            for call in re.finditer(rf'(?<!^bool )\b({pattern})\(', line):
                yield call[1], f'{file}:{number}'


def locate(program, addresses):
    """The places that each address stands for, which are several if a call was inlined."""
    lines = subprocess.run(['addr2line', '-a', '-i', '-e', program], input='\n'.join(addresses), text=True,
                           stdout=subprocess.PIPE, check=True).stdout
    blocks = (block.splitlines() for block in lines.split('0x')[1:])
    return {address.lstrip('0'): [re.sub(r'.*/src/|.*/(?=tests/)| .*', '', place) for place in places]
            for address, *places in blocks}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--lines', action='store_true', help='the program has line tables')
    parser.add_argument('build', type=Path)
    parser.add_argument('command', nargs='+')
    options = parser.parse_args()
    entries = json.loads((options.build / 'compile_commands.json').read_text(encoding='utf-8'))
    built = {(Path(entry['directory']) / entry['file']).resolve() for entry in entries}
    files = sorted({str(path.relative_to(SOURCES)) for path in SOURCES.rglob('*.c') if path in built} - set(EXEMPT))
    faults = [f'{place}: {function} goes round util/memory.h' for function, place in calls(LIBRARY, files)
              if function not in OUTSIDE.get(place.partition(':')[0], '').split()]

    done = subprocess.run(options.command, stdout=subprocess.PIPE, text=True)
    trials = [(request.split(), fault) for request, fault in (line.split(':', 1) for line in done.stdout.splitlines())]
    places = locate(options.command[0], {address for request, _ in trials for address in request[1:]})
    reached = set()
    for (scene, *addresses), fault in trials:
        stack = [place for address in addresses for place in places[address]]
        reached.update(stack)
        if fault:
            faults.append(f'{scene}: {fault}, after {" < ".join(stack if options.lines else addresses)}')
    print(f'{len(trials)} requests were refused')

    if options.lines:
        jumping = {place for _, place in calls(f'{ARENA}|hash_map_put', files) if place.startswith(COMPILERS)}
        sites = {place for _, place in calls(f'{HEAP}|{ARENA}|{LIBRARY}', files)} - jumping
        print(f'at {len(sites & reached)} of {len(sites)} sites, '
              f"and {len(jumping & reached)} of the {len(jumping)} in the compilers' arenas")
        faults += [f'{place}: no scene in tests/memory asks for memory here' for place in sorted(sites - reached)]
    print(*faults, sep='\n')
    return 1 if faults or done.returncode or not trials else 0


if __name__ == '__main__':
    sys.exit(main())
