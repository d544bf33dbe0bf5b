#include "api/checks/describe.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/context/gate.h"
#include "fbo/framebuffer.h"
#include "legacy/machine.h"
#include "state/debug.h"
#include "state/draw.h"
#include "state/shader/program_object.h"

struct phrase describe(const char *format, ...)
{
    struct phrase phrase;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase.text, sizeof(phrase.text), format, arguments);
    va_end(arguments);
    for (char *letter = phrase.text; *letter; letter++) {
        if ((unsigned char)*letter < ' ' || *letter == 0x7f)
            *letter = ' ';
    }
    return phrase;
}

static const char *kind_of(GLenum identifier)
{
    switch (identifier) {
    case GL_BUFFER: return "buffer";
    case GL_TEXTURE: return "texture";
    case GL_SAMPLER: return "sampler";
    case GL_RENDERBUFFER: return "renderbuffer";
    case GL_FRAMEBUFFER: return "framebuffer";
    case GL_SHADER: return "shader";
    case GL_PROGRAM: return "program";
    case GL_VERTEX_ARRAY: return "vertex array";
    default: return "object";
    }
}

struct phrase describe_object(const void *any)
{
    const struct object *object = any;
    if (!object)
        return describe("no object");
    if (!object->name && object->identifier == GL_FRAMEBUFFER)
        return describe("the window");
    if (!object->name)
        return describe("the default %s", kind_of(object->identifier));
    if (object->label && *object->label)
        return describe("%s %u \"%.120s\"", kind_of(object->identifier), object->name, object->label);
    return describe("%s %u", kind_of(object->identifier), object->name);
}

struct phrase describe_program(const struct context *ctx, enum stage stage)
{
    const struct program_object *program = shader_state_stage_program(ctx, stage);
    enum assembly_target target = stage == STAGE_VERTEX ? ASSEMBLY_VERTEX : ASSEMBLY_FRAGMENT;
    if (program)
        return describe_object(program);
    if (ctx->legacy.assembly_enabled[target])
        return describe("assembly program %u", object_name(ctx->legacy.machine->assembly.bound[target]));
    return describe("fixed function");
}

static const char *drawable_buffer_name(const struct drawable *drawable, const struct image *image)
{
    static const char names[][32] = {"the front buffer", "the back buffer", "the right front buffer",
                                     "the right back buffer"};
    for (unsigned buffer = 0; drawable && buffer < DRAWABLE_BUFFER_COUNT; buffer++) {
        if (drawable->buffers[buffer] == image)
            return buffer < ARRAY_LENGTH(names)       ? names[buffer]
                   : buffer == DRAWABLE_DEPTH_STENCIL ? "the depth buffer"
                   : buffer == DRAWABLE_ACCUMULATION  ? "the accumulation buffer"
                                                      : "an auxiliary buffer";
    }
    return NULL;
}

struct phrase describe_image(const struct context *ctx, const struct image *image)
{
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        const struct framebuffer *framebuffer = ctx->framebuffer.bound[use];
        const char *name = drawable_buffer_name(framebuffer->drawable, image);
        if (name)
            return describe("%s", name);
        for (const struct attachment *at = framebuffer->attachments; at < framebuffer->attachments + SLOT_COUNT; at++) {
            const struct texture_level *level = attachment_level(at);
            if (level && level->image == image && at->texture && at->level)
                return describe("level %d of %s", at->level, describe_object(at->texture).text);
            if (level && level->image == image)
                return describe_object(at->texture ? (const void *)at->texture : at->renderbuffer);
        }
    }
    return describe("an image");
}

struct phrase describe_groups(const struct context *ctx)
{
    struct phrase path = {""};
    array_for_each (group, &ctx->debug->groups)
        path = describe("%.200s%s%.100s", path.text, *path.text ? "/" : "", group->message.text);
    return path;
}

const char *describe_command(const struct context *ctx, const struct command *command)
{
    const char *name = api_command_text + api_command_offsets[ctx->command];
    if (!command || command->kind != COMMAND_DRAW || strstr(name, "CallList"))
        return name;
    if (((const struct draw_command *)command->arguments)->state->raster.window_space)
        return !strcmp(name, "glDrawPixels") || !strcmp(name, "glCopyPixels") || strstr(name, "DrawTex") ? name
                                                                                                         : "glBitmap";
    return ctx->draw_cache->arrays_ready ? name : "glBegin/glEnd";
}

/* Stages */

const struct executable *describe_executable(const struct context *ctx, enum stage stage)
{
    const struct program_object *program = shader_state_stage_program(ctx, stage);
    return program ? program->executable : NULL;
}

static struct texture_use follow_slot(const struct executable *executable, const struct opaque_slot *slot)
{
    struct texture_use use = {.unit = executable->values[slot->value]};
    array_for_each (entry, &executable->locations.entries) {
        const struct program_resource *uniform = entry->uniform;
        if (uniform && uniform->type == slot->type && uniform->value + entry->element == slot->value && *uniform->name)
            use.uniform = uniform->name;
    }
    return use;
}

/* Without a program, a slot is a unit. */
struct texture_use describe_sampler(const struct context *ctx, enum stage stage, unsigned slot,
                                    enum texture_shape shape)
{
    const struct executable *executable = describe_executable(ctx, stage);
    struct texture_use use = {.unit = slot};
    if (executable && slot < executable->stages[stage].textures.count)
        use = follow_slot(executable, &executable->stages[stage].textures.items[slot]);
    use.texture = texture_state_bound(&ctx->texture, use.unit, shape);
    return use;
}

struct texture_use describe_image_unit(const struct context *ctx, enum stage stage, unsigned slot)
{
    const struct executable *executable = describe_executable(ctx, stage);
    if (!executable || slot >= executable->stages[stage].images.count)
        return (struct texture_use){0};
    struct texture_use use = follow_slot(executable, &executable->stages[stage].images.items[slot]);
    use.texture = ctx->texture.images[use.unit].texture;
    return use;
}

const struct program_resource *describe_block(const struct context *ctx, enum stage stage, unsigned slot)
{
    const struct executable *executable = describe_executable(ctx, stage);
    return executable && slot < executable->stages[stage].buffers.count ? executable->stages[stage].buffers.items[slot]
                                                                        : NULL;
}

struct command_stages command_stages(const struct command *command)
{
    struct command_stages stages = {0};
    if (command->kind == COMMAND_DISPATCH)
        stages.of[STAGE_COMPUTE] = ((const struct dispatch_command *)command->arguments)->bindings;
    for (unsigned stage = 0; command->kind == COMMAND_DRAW && stage < STAGE_COMPUTE; stage++) {
        const struct shader_bindings *bindings =
            &((const struct draw_command *)command->arguments)->state->stages[stage];
        stages.of[stage] = bindings->shader ? bindings : NULL;
    }
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++)
        stages.mask |= stages.of[stage] ? BIT(stage) : 0;
    return stages;
}
