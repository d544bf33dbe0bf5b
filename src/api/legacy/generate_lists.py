"""Writes save_<name> for each listable command that has none. Usage: generate_lists.py GL_XML OUTPUT SOURCES...

It copies the arguments, and what they point at, into the list, beside a function that hands them to the entry point."""

import re
import sys
from typing import Iterator

from commands import is_listable
from registry import Command, Parameter, Registry, scan, write

# §21.4.1 makes these errors while a list is being compiled.
REFUSED = re.compile(r'Draw(Arrays|Elements)Instanced|Indirect')

# How many elements a pointer stands for, where the registry does not say.
LENGTHS = {
    r'Map1[fd]': 'list_map_extent(target, stride, order, 4, 1)',
    r'Map2[fd]': 'list_map_extent(target, ustride, uorder, vstride, vorder)',
    r'ClearBuffer\w+v': 'list_parameter_count(buffer)',
    r'(Scissor|Viewport)Arrayv': '4 * (int64_t)MIN(count, MAX_VIEWPORTS)',
    r'WindowRectanglesEXT': '4 * (int64_t)MIN(count, MAX_WINDOW_RECTANGLES)',
    r'DepthRangeArrayv': '2 * (int64_t)MIN(count, MAX_VIEWPORTS)',
    r'(Named)?ProgramString\w+': 'len',
    r'(Scissor|Viewport)Indexedf?v|SetFragmentShaderConstantATI': '4',
}


def length_of(command: Command, parameter: Parameter) -> str:
    """A C expression, or nothing if the length is not known."""
    uniform = re.fullmatch(r'(?:Program)?Uniform(Matrix)?(\d)(?:x(\d))?\w+', command.name)
    if uniform:
        rows = int(uniform[3] or uniform[2]) if uniform[1] else 1
        return f'(int64_t)count * {int(uniform[2]) * rows}'
    for pattern, length in LENGTHS.items():
        if re.fullmatch(pattern, command.name):
            return length
    if any(other.name == 'pname' for other in command.parameters):
        return 'list_parameter_count(pname)'
    return f'(int64_t){parameter.length}' if re.fullmatch(r'\w+(\*\d+)?', parameter.length) else ''


def image_of(command: Command, pointer: Parameter) -> str:
    """The call that keeps the command's image, if its pointer is subject to the unpack modes and buffer."""
    names = {parameter.name for parameter in command.parameters}
    size = f'width, {"height" if "height" in names else 1}, {"depth" if "depth" in names else "LIST_FLAT"}'
    if 'mapsize' in names:
        return f'list_keep_bytes(ctx, &call.image, list_array_size(mapsize, sizeof({pointer.base})), {pointer.name})'
    if 'imageSize' in names:
        form = 'format' if 'format' in names else 'internalformat'
        return f'list_keep_blocks(ctx, &call.image, {size}, {form}, list_array_size(imageSize, 1), {pointer.name})'
    if command.name in ('Bitmap', 'PolygonStipple'):
        shape = f'{"width, height" if "width" in names else "32, 32"}, LIST_FLAT, GL_COLOR_INDEX, GL_BITMAP'
    elif {'width', 'format', 'type'} <= names:
        shape = f'{size}, format, type'
    else:
        return ''
    return f'list_keep_image(ctx, &call.image, {shape}, {pointer.name})'


def keep_pointer(command: Command, pointer: Parameter) -> str:
    length = length_of(command, pointer)
    if not length:
        raise SystemExit(f'gl{command.name}: add the length of "{pointer.name}" to LENGTHS, or make it unlistable')
    element = '1' if pointer.base == 'void' else f'sizeof({pointer.base})'
    return f'call.{pointer.name} = list_keep(ctx, {pointer.name}, list_array_size({length}, {element}));'


def recorder(command: Command) -> Iterator[str]:
    name, parameters = command.name, command.parameters
    pointers = [parameter for parameter in parameters if parameter.is_pointer]
    image = image_of(command, pointers[0]) if pointers else ''
    fields = [parameter for parameter in parameters if not (image and parameter.is_pointer)]
    declarations = [field.declaration for field in fields] + (['struct list_image image'] if image else [])
    arguments = ', '.join(f'call->{p.name}' if p in fields else 'call->image.pixels' for p in parameters)

    yield f'{command.result} entry_{name}({", ".join(p.declaration for p in parameters) or "void"});'
    yield f'struct call_{name} {{ {"; ".join(declarations or ["char none"])}; }};'
    yield f'static void replay_{name}(UNUSED struct context *ctx, const void *arguments)\n{{'
    yield f'    UNUSED const struct call_{name} *call = arguments;'
    if image:
        yield '    struct unpack_state saved = list_enter_image(ctx, &call->image);'
    yield f'    entry_{name}({arguments});'
    yield '    list_leave_image(ctx, &saved);\n}' if image else '}'

    yield command.signature('save_', 'bool') + '\n{'
    yield f'    struct call_{name} call = {{{", ".join(f".{f.name} = {f.name}" for f in fields) or 0}}};'
    if re.search(r'Tex(ture)?Image\dD', name) and image:
        yield '    if (list_is_proxy(target))\n        return true;'
    if image:
        yield f'    if (!{image})\n        return false;'
    else:
        yield from (f'    {keep_pointer(command, pointer)}' for pointer in pointers)
    yield f'    return list_add_command(ctx, replay_{name}, &call, sizeof(call));\n}}'


def generate(registry: Registry, sources: list[str]) -> Iterator[str]:
    yield '#include "api/legacy/lists.h"'
    yield '#pragma GCC diagnostic ignored "-Wunused-parameter"'
    names = scan(sources) - scan(sources, 'save_')
    for name, command in registry.commands.items():
        if name not in names or not is_listable(name) or (command.apis and 'COMPATIBILITY' not in command.apis):
            continue
        if REFUSED.search(name):
            yield command.signature('save_', 'bool')
            yield '{\n    return api_error(ctx, GL_INVALID_OPERATION, "it cannot go into a display list");\n}'
        elif not name.endswith('OES'):
            yield from recorder(command)


if __name__ == '__main__':
    write(sys.argv[2], generate(Registry(sys.argv[1]), sys.argv[3:]))
