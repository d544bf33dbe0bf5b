"""Writes the entry points, and the tables of names. Usage: dispatch.py GL_XML OUTPUT SOURCES...

An entry point loads the current context, tests its gate against the conditions that matter to the command, and calls
api_Name. Aliases share one. The tables hold offsets and not pointers, so loading the library relocates nothing."""

import functools
import re
import sys
from typing import Iterator

from registry import DESKTOP, ES_LEVELS, Command, Registry, offered_extensions, scan, write

ALL_ES2 = list(ES_LEVELS.values())
ALL_APIS = {'ES1', *DESKTOP, *ALL_ES2}
API_SETS = {
    'ALL': ALL_APIS, 'DESKTOP': set(DESKTOP), 'FIXED': {'COMPATIBILITY', 'ES1'}, 'SHADERS': ALL_APIS - {'ES1'},
    'ES1': {'ES1'}, 'ES': ALL_APIS - DESKTOP, 'ES2': set(ALL_ES2), 'ES3': set(ALL_ES2[1:]), 'ES31': set(ALL_ES2[2:]),
}
REGISTRY_APIS = {'': 'ALL', 'gl': 'DESKTOP', 'gles1': 'ES1', 'gles2': 'ES2'}

# Frequent commands that do no floating-point arithmetic, and so need not switch to Kiln's floating-point state.
# A draw switches by itself.
NO_ARITHMETIC = re.compile(
    r'(Bind(?!Attrib|Frag)|Is|Gen(?!erate)|Enable|Disable|Blend(Func|Equation)|Stencil|Depth(Func|Mask)|ColorMask'
    r'|CullFace|FrontFace|Scissor|(Client)?ActiveTexture|UseProgram|GetError|(Program)?Uniform(Matrix|\d)|\w+Pointer$'
    r'|Draw(Range)?(Arrays|Elements)|Begin$|End$|MatrixMode|(Push|Pop)Matrix'
    r'|(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttrib)\dfv?$)')

# These add to the batched vertices, and check for themselves that no Begin is open.
BATCHES_VERTICES = re.compile(r'(Begin|Rect[sifd]v?)$')

# Programs write text with these. They change nothing that a batched bitmap has yet to read.
KEEPS_BITMAPS = re.compile(r'(Bitmap|(Window|Raster)Pos\d[sifd]v?|PixelStore[if]|(Push|Pop)ClientAttrib|ListBase)$')

# What still answers once the context is lost (§2.3.2).
SURVIVES_LOSS = {'GetError', 'GetGraphicsResetStatus', 'GetSynciv', 'GetQueryObjectuiv'}

# The commands of EXT_direct_state_access for objects that the core profile has. That profile does not offer the
# extension, but libraries such as OpenSubdiv mix these with the ARB forms unasked, since other drivers answer them.
CORE_OBJECT_ACCESS = re.compile(
    r'Named(Copy)?Buffer|Texture|Framebuffer|Renderbuffer|VertexArray(Vertex)?(Attrib|Bind)')


def advertised(paths: list[str]) -> dict[str, set[str]]:
    """The APIs in which each extension is on offer."""
    return {name: {api for item in sets for api in API_SETS.get(item, {item})}
            for name, sets in offered_extensions(paths).items()}


def apis_of(command: Command, extensions: dict[str, set[str]]) -> set[str]:
    """Extensions that the core profile has do not bring back the commands that it dropped."""
    apis = set(command.apis)
    for source in command.sources:
        if not source.needs or source.needs & extensions.keys():
            offered = extensions.get(source.extension, set()) & API_SETS[REGISTRY_APIS[source.api]]
            apis |= offered - ({'CORE'} if 'COMPATIBILITY' in command.apis else set())
    if apis and 'EXT_direct_state_access' in command.extensions and CORE_OBJECT_ACCESS.search(command.name):
        apis.add('CORE')
    return apis


def promoted_twin(registry: Registry, command: Command, defined: set[str]) -> str:
    """The registry omits some aliases. These are the commands that differ from a defined one only by a suffix."""
    twin = registry.commands.get(re.sub('(ARB|EXT|KHR|OES|NV)$', '', command.name), command)
    return registry.resolve(twin.name, defined) if len(twin.parameters) == len(command.parameters) else ''


def gate_of(command: Command, apis: set[str], recorded: bool) -> str:
    bits = ['GATE_NO_CONTEXT'] + [f'GATE_{api}' for api in sorted(ALL_APIS - (apis or ALL_APIS))]
    if command.name not in SURVIVES_LOSS:
        bits.append('GATE_LOST')
    if not command.allowed_in_begin_end and not BATCHES_VERTICES.match(command.name):
        bits += ['GATE_BEGIN_END', 'GATE_VERTICES']
        if not KEEPS_BITMAPS.match(command.name):
            bits.append('GATE_BITMAPS')
    if recorded:
        bits.append('GATE_RECORDING')
    return ' | '.join(bits)


def call(command: Command) -> str:
    invocation = f'api_{command.name}({command.arguments});'
    is_void = command.result == 'void'
    if NO_ARITHMETIC.match(command.name):
        return invocation if is_void else 'return ' + invocation
    keep, give = ('', '') if is_void else (f'{command.result} outcome = ', ' return outcome;')
    return f'float_state host = float_state_enter(); {keep}{invocation} float_state_leave(host);{give}'


def entry(command: Command, number: int, gate: str, recorded: bool) -> Iterator[str]:
    name, result = command.name, command.result
    parameters = ', '.join(parameter.declaration for parameter in command.parameters) or 'void'
    arguments = ', '.join(parameter.name for parameter in command.parameters)
    leave = 'return;' if result == 'void' else 'return 0;'
    if recorded:
        yield command.signature('save_', 'bool') + ';'
    yield f'GATED {result} gated_{name}({parameters})\n{{\n    struct context *ctx = api_current_context;'
    yield '    GUEST_HIDE();'
    if recorded:
        yield f'    if (api_should_record(ctx, {number}, {gate})) {{'
        yield '        float_state host = float_state_enter();'
        yield f'        bool execute = save_{name}({command.arguments});'
        yield f'        float_state_leave(host);\n        if (!execute)\n            {leave}\n    }}'
    yield f'    if (!api_pass_gate(ctx, {number}, {gate}))\n        {leave}\n    {call(command)}\n}}'
    yield f'{result} entry_{name}({parameters})\n{{\n    struct context *ctx = api_current_context;'
    yield f'    if (UNLIKELY(HEAD->gate & ({gate} | GATE_WATCHED)))\n        return gated_{name}({arguments});'
    yield f'    HEAD->command = {number};\n    {call(command)}\n}}'


def name_table(table: str, names: list[str]) -> Iterator[str]:
    yield f'const char {table}_text[] ='
    yield from (f'    "{name}\\0"' for name in names)
    yield f';\nconst uint32_t {table}_offsets[] = {{'
    offset = 0
    for name in names:
        yield f'    {offset},'
        offset += len(name) + 1
    yield '};'


def command_index(names: list[str]) -> Iterator[str]:
    """An open hash table, which gate.c probes. Loaders look up thousands of names before a program's first call."""
    buckets = [0] * (1 << (2 * len(names)).bit_length())
    for number, name in enumerate(names):
        place = functools.reduce(lambda total, byte: (total * 33 + byte) % len(buckets), name.encode(), 0)
        while buckets[place]:
            place = (place + 1) % len(buckets)
        buckets[place] = number + 1
    yield f'const unsigned api_command_bucket_count = {len(buckets)};'
    yield f'const uint16_t api_command_buckets[] = {{{", ".join(map(str, buckets))}}};'


def enum_table(registry: Registry) -> Iterator[str]:
    """The first name that a version of GL gives each value. Small values have too many names to tell which is meant."""
    values, names = registry.enums(), dict[int, str]()
    for item in registry.root.findall('feature/require/enum'):
        name = item.attrib['name']
        if re.fullmatch('0x[0-9A-F]{4}', values.get(name, '')) and int(values[name], 16) >= 0x200:
            names.setdefault(int(values[name], 16), name)
    yield f'const unsigned api_enum_count = {len(names)};'
    yield f'const uint16_t api_enum_values[] = {{{", ".join(map(str, sorted(names)))}}};'
    yield from name_table('api_enum', [names[value] for value in sorted(names)])


def generate(registry: Registry, sources: list[str]) -> Iterator[str]:
    defined, recorded = scan(sources), scan(sources, 'save_')
    extensions = advertised([path for path in sources if path.endswith('.def')])
    targets = {}
    apis: dict[str, set[str]] = {}
    for name, command in registry.commands.items():
        target = registry.resolve(name, defined)
        if target or apis_of(command, extensions):
            target = targets[name] = target or promoted_twin(registry, command, defined)
            apis.setdefault(target, set()).update(apis_of(command, extensions))
    names = sorted(targets)

    yield '#include "api/context/gate.h"'
    yield '#include "api/prototypes.h"'
    yield '#include "util/guest.h"'
    yield '#define HEAD ((struct context_head *)ctx)'
    yield 'typedef void function(void);'
    yield '#define GATED static __attribute__((noinline, cold))'
    for number, name in enumerate(names):
        if targets[name] == name:
            command = registry.commands[name]
            yield from entry(command, number, gate_of(command, apis[name], name in recorded), name in recorded)

    yield from command_index(['gl' + name for name in names])
    yield f'const unsigned api_command_count = {len(names)};'
    yield from name_table('api_command', ['gl' + name for name in names])
    yield from name_table('api_extension', ['GL_' + name for name in sorted(registry.extensions | set(extensions))])
    yield from enum_table(registry)
    yield 'function *api_command_entry(unsigned command)\n{\n    switch (command) {'
    for number, name in enumerate(names):
        if targets[name]:
            yield f'    case {number}: return (function *)entry_{targets[name]};'
    yield '    default: return NULL;\n    }\n}'


if __name__ == '__main__':
    write(sys.argv[2], generate(Registry(sys.argv[1]), sys.argv[3:]))
