"""Makes one page of the inspector's files, as two C strings between which its data goes.

usage: embed.py PAGE STYLE SCRIPT... OUTPUT
"""

import sys
from pathlib import Path


def define(name: str, text: str) -> str:
    return f'static const char {name}[] = {{{",".join(f"(char){byte}" for byte in text.encode())},0}};\n'


def main() -> None:
    *inputs, output = sys.argv[1:]
    page, style, *scripts = (Path(path).read_text(encoding='utf-8') for path in inputs)
    start, end = page.replace('/* style */', style).replace('/* scripts */', '\n'.join(scripts)).split('@DATA@')
    Path(output).write_text(define('PAGE_START', start) + define('PAGE_END', end), encoding='utf-8')


if __name__ == '__main__':
    main()
