"""Writes the headers of GL's types and commands. Usage: headers.py types|prototypes GL_XML OUTPUT [EXTENSION_LISTS]"""

import sys
from typing import Iterator

from registry import Registry, offered_extensions, write


def types(registry: Registry) -> Iterator[str]:
    yield '#pragma once'
    yield from registry.types()
    for name, value in registry.enums().items():
        yield f'#define {name} {value}'
    yield 'enum extension {'
    for name in sorted(registry.extensions | set(offered_extensions(sys.argv[4:]))):
        yield f'    EXTENSION_{name},'
    yield '    EXTENSION_COUNT'
    yield '};'


def prototypes(registry: Registry) -> Iterator[str]:
    yield '#pragma once'
    for command in registry.commands.values():
        yield command.signature() + ';'


if __name__ == '__main__':
    write(sys.argv[3], {'types': types, 'prototypes': prototypes}[sys.argv[1]](Registry(sys.argv[2])))
