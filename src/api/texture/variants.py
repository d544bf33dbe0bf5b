"""Writes the entry points of the texture and framebuffer commands that come in families.

Usage: variants.py GL_XML OUTPUT

glTexSubImage2D, glTextureSubImage3D and glMultiTexSubImage1DEXT differ only in how they name the texture and in which
arguments they leave out. A command's name is reduced to its family's, and its arguments fill in that family's call."""

import re
import sys
from typing import Iterator

from registry import Command, Registry, write

# Beside the commands of GL's own versions.
EXTENSIONS = {
    'ARB_robustness', 'EXT_direct_state_access', 'EXT_EGL_image_storage', 'EXT_texture_storage', 'OES_EGL_image',
    'OES_fixed_point', 'OES_framebuffer_object', 'OES_texture_3D', 'MESA_framebuffer_flip_y', 'NV_copy_image',
}

# Patterns match a name with no suffix, no "Named", and "Tex" for "Texture" and "MultiTex".
FAMILIES = {
    r'TexImage\dD': 'texture_api_image({texture}, {dimensions}, level, {form}, format, type, pixels)',
    r'TexSubImage\dD': 'texture_api_sub_image({texture}, {dimensions}, level, {box}, format, type, pixels)',
    r'CompressedTexImage\dD': 'texture_api_compressed_image({texture}, {dimensions}, level, {form}, imageSize, {last})',
    r'CompressedTexSubImage\dD':
        'texture_api_compressed_sub_image({texture}, {dimensions}, level, {box}, format, imageSize, {last})',
    r'CopyTexImage\dD': 'texture_api_copy_image({texture}, {dimensions}, level, {form}, x, y)',
    r'CopyTexSubImage\dD': 'texture_api_copy_sub_image({texture}, {dimensions}, level, {box}, x, y)',
    r'TexStorage\dD': 'texture_api_storage({texture}, {dimensions}, levels, {form})',
    r'TexStorage\dDMultisample': 'texture_api_multisample({texture}, {dimensions}, true, samples, {form})',
    r'TexImage\dDMultisample': 'texture_api_multisample({texture}, {dimensions}, false, samples, {form})',
    r'TexBuffer': 'texture_api_buffer({texture}, internalformat, buffer, false, 0, 0)',
    r'TexBufferRange': 'texture_api_buffer({texture}, internalformat, buffer, true, offset, size)',
    r'Getn?TexImage': 'texture_api_get_image({texture}, level, NULL, format, type, {memory})',
    r'GetTexSubImage': 'texture_api_get_image({texture}, level, &{box}, format, type, {memory})',
    r'Getn?CompressedTexImage': 'texture_api_get_compressed_image({texture}, {level}, NULL, {memory})',
    r'GetCompressedTexSubImage': 'texture_api_get_compressed_image({texture}, level, &{box}, {memory})',
    r'Generate(Tex)?Mipmap': 'texture_api_generate_mipmap({texture})',
    r'TexParameter\w+': 'texture_api_set_parameter({texture}, pname, {value})',
    r'GetTexParameter\w+': 'texture_api_get_parameter({texture}, pname, {value})',
    r'GetTexLevelParameter\w+': 'texture_api_get_level_parameter({texture}, level, pname, {value})',
    r'SamplerParameter\w+': 'sampler_api_set_parameter(sampler, pname, {value})',
    r'GetSamplerParameter\w+': 'sampler_api_get_parameter(sampler, pname, {value})',
    r'CopyImageSubData': 'texture_api_copy_between({ends}, (struct box){{0, 0, 0, {size}}}, {is_nv})',
    r'EGLImageTargetTex2D': 'texture_api_adopt({texture}, image, false, NULL)',
    r'EGLImageTargetTexStorage': 'texture_api_adopt({texture}, image, true, attrib_list)',

    r'RenderbufferStorage(Multisample)?': 'renderbuffer_api_storage({renderbuffer}, {samples}, {form})',
    r'GetRenderbufferParameteriv': 'renderbuffer_api_get_parameter({renderbuffer}, pname, params)',
    r'FramebufferRenderbuffer':
        'framebuffer_api_renderbuffer({framebuffer}, attachment, renderbuffertarget, renderbuffer)',
    r'FramebufferTex\dD':
        'framebuffer_api_texture_image({framebuffer}, attachment, {dimensions}, textarget, texture, level, {zoffset})',
    r'FramebufferTexFace': 'framebuffer_api_texture_image({framebuffer}, attachment, 2, face, texture, level, 0)',
    r'FramebufferTexLayer': 'framebuffer_api_texture_layer({framebuffer}, attachment, texture, level, layer)',
    r'FramebufferTex': 'framebuffer_api_texture({framebuffer}, attachment, texture, level)',
    r'FramebufferParameteri': 'framebuffer_api_set_parameter({framebuffer}, pname, param)',
    r'GetFramebufferParameteriv': 'framebuffer_api_get_parameter({framebuffer}, pname, {last})',
    r'GetFramebufferAttachmentParameteriv': 'framebuffer_api_get_attachment({framebuffer}, attachment, pname, params)',
    r'CheckFramebufferStatus': 'framebuffer_api_status({framebuffer}, target)',
    r'(Framebuffer)?DrawBuffer': 'framebuffer_api_draw_buffer({framebuffer}, {last})',
    r'(Framebuffer)?DrawBuffers': 'framebuffer_api_draw_buffers({framebuffer}, n, bufs)',
    r'(Framebuffer)?ReadBuffer': 'framebuffer_api_read_buffer({framebuffer}, {last})',
    r'Clear(Frameb|B)uffer(i|ui|f)v': 'framebuffer_api_clear({framebuffer}, buffer, drawbuffer, {value})',
    r'Clear(Frameb|B)ufferfi': 'framebuffer_api_clear_both({framebuffer}, buffer, drawbuffer, depth, stencil)',
    r'InvalidateFramebuffer(Data)?':
        'framebuffer_api_invalidate({framebuffer}, numAttachments, attachments, WHOLE_FRAMEBUFFER)',
    r'Invalidate(SubFramebuffer|FramebufferSubData)':
        'framebuffer_api_invalidate({framebuffer}, numAttachments, attachments, (struct rect){{x, y, width, height}})',
}

# Commands that the registry does not call aliases, and that take the same arguments as the name without the suffix.
SAME_AS_UNSUFFIXED = [
    'AreTexturesResidentEXT', 'BindFramebufferOES', 'BindRenderbufferOES', 'ClearColorxOES', 'ClearDepthxOES',
    'DeleteFramebuffersOES', 'DeleteRenderbuffersOES', 'DeleteTexturesEXT', 'DrawBuffersNV', 'GenFramebuffersOES',
    'GenRenderbuffersOES', 'GenTexturesEXT', 'IsFramebufferOES', 'IsRenderbufferOES', 'IsTextureEXT', 'ReadBufferNV',
    'TextureBarrierNV',
]

VALUE_TYPES = {'GLfloat': 'VALUE_FLOAT', 'GLint': 'VALUE_INT', 'GLuint': 'VALUE_PURE_UINT', 'GLfixed': 'VALUE_FIXED'}


def unsuffixed(name: str) -> str:
    return re.sub(r'(ARB|EXT|MESA|NV|OES)$', '', name)


def reference(command: Command, kind: str) -> str:
    """How the command names its object of that kind."""
    first = command.parameters[0].name
    target = 'target' if any(parameter.name == 'target' for parameter in command.parameters) else '0'
    if first == 'texunit':
        return '(struct reference){BY_UNIT, texunit, target}'
    if first == kind:
        old_style = command.name.endswith('EXT') and (kind != 'texture' or target == 'target')
        return f'(struct reference){{{"BY_ANY_NAME" if old_style else "BY_NAME"}, {kind}, {target}}}'
    return f'(struct reference){{BY_TARGET, 0, {"GL_FRAMEBUFFER" if target == "0" else target}}}'


def fields(command: Command) -> dict[str, str]:
    names = {parameter.name for parameter in command.parameters}
    last = command.parameters[-1]

    def given(name: str, default: str) -> str:
        return name if name in names else default

    offsets = ', '.join(given(axis + 'offset', '0') for axis in 'xyz')
    height, depth = given('height', '1'), given('depth', '1')
    value_type = 'VALUE_PURE_INT' if 'ParameterIiv' in command.name else VALUE_TYPES.get(last.base, '')
    value = f'true, (void *){last.name}' if last.is_pointer else f'false, &{last.name}'
    return {
        **{kind: reference(command, kind) for kind in ('texture', 'renderbuffer', 'framebuffer')},
        'dimensions': ''.join(re.findall(r'(\d)D', command.name)),
        'box': f'(struct box){{{offsets}, width, {height}, {depth}}}',
        'form': f'(struct level_form){{.requested = (GLenum)internalformat, .width = width, .height = {height}, '
                f'.depth = {depth}, .border = {given("border", "0")}, '
                f'.varying_locations = !{given("fixedsamplelocations", "true")}}}',
        'memory': f'(struct client_memory){{{last.name}, {given("bufSize", "UNBOUNDED")}}}',
        'value': f'(struct parameter_value){{{value_type}, {value}}}',
        'level': given('level', 'lod'),
        'samples': given('samples', '0'),
        'zoffset': given('zoffset', '0'),
        'ends': ', '.join(f'(struct copy_place){{{end}Name, {end}Target, {end}Level, {end}X, {end}Y, {end}Z}}'
                          for end in ('src', 'dst')),
        'size': ', '.join(parameter.name for parameter in command.parameters[-3:]),
        'is_nv': str(command.name.endswith('NV')).lower(),
        'last': last.name,
    }


def definition(command: Command, call: str) -> str:
    return f'{command.signature()}\n{{\n    {"" if command.result == "void" else "return "}{call};\n}}'


def generate(registry: Registry) -> Iterator[str]:
    yield '#include "api/framebuffer/commands.h"'
    for name, command in registry.commands.items():
        if name in SAME_AS_UNSUFFIXED:
            yield definition(command, f'api_{unsuffixed(name)}({command.arguments})')
        elif not command.alias and (command.apis or command.extensions & EXTENSIONS):
            family = re.sub('Texture|MultiTex', 'Tex', unsuffixed(name).replace('Named', ''))
            for pattern, call in FAMILIES.items():
                if re.fullmatch(pattern, family):
                    yield definition(command, call.replace('(', '(ctx, ', 1).format(**fields(command)))


if __name__ == '__main__':
    write(sys.argv[2], generate(Registry(sys.argv[1])))
