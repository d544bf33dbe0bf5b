"""Writes kiln-run's manual page from the tables of flags and options.

usage: manual.py TEMPLATE FLAG_LIST OPTION_LIST VERSION OUTPUT
"""

import re
import sys
from pathlib import Path


def read_rows(path: str, macro: str) -> list[list[str]]:
    """Each row's name and three strings. Adjacent string literals are joined, as in C."""
    text = Path(path).read_text(encoding='utf-8').split('#define')[1].replace('\\\n', ' ')
    text = re.sub(r'"\s+"', '', text)
    string = r',\s*"([^"]*)"'
    return [[cell.replace('-', r'\-') for cell in row] for row in re.findall(rf'\b{macro}\(\s*(\w+){string * 3}', text)]


def main() -> None:
    template, flag_list, option_list, version, output = sys.argv[1:]
    flags = [
        f'.TP\n\\fB\\-\\-{spelling}\\fR \\fI{argument}\\fR\n{description}'
        for _, spelling, argument, description in read_rows(flag_list, 'FLAG')
    ]
    options = [
        f'.TP\n\\fB{variable}\\fR=\\fI{form}\\fR ({name})\n{description}'
        for name, variable, form, description in read_rows(option_list, 'OPTION')
    ]
    page = Path(template).read_text(encoding='utf-8').replace('@VERSION@', version)
    page = page.replace('@FLAGS@', '\n'.join(flags)).replace('@OPTIONS@', '\n'.join(options))
    Path(output).write_text(page, encoding='utf-8')


if __name__ == '__main__':
    main()
