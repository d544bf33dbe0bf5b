/* A GL context, and the group of contexts that share objects with it. */
#pragma once

#include "render/renderer.h"
#include "state/framebuffer_state.h"
#include "state/gate.h"
#include "state/groups.h"
#include "state/legacy/legacy_state.h"
#include "state/shader/shader_state.h"
#include "state/texture/texture_state.h"
#include "state/vertex_array.h"

/* Sets of APIs. A version of ES from 2.0 on includes the later ones. */
enum api_set {
    IN_COMPATIBILITY = GATE_COMPATIBILITY,
    IN_CORE = GATE_CORE,
    IN_ES1 = GATE_ES1,
    IN_ES32 = GATE_ES32,
    IN_ES31 = GATE_ES31 | IN_ES32,
    IN_ES3 = GATE_ES30 | IN_ES31,
    IN_ES2 = GATE_ES20 | IN_ES3,
    IN_DESKTOP = IN_COMPATIBILITY | IN_CORE,
    IN_ES = IN_ES1 | IN_ES2,
    IN_FIXED = IN_COMPATIBILITY | IN_ES1,
    IN_SHADERS = IN_DESKTOP | IN_ES2,
    IN_ALL = IN_DESKTOP | IN_ES,
};

/* What has changed since the last draw. Anyone sets them, the prepare hooks read them, and only a draw that passes
 * validation clears them. */
enum dirty {
    DIRTY_COLOR = BIT(0),
    DIRTY_DEPTH_STENCIL = BIT(1),
    DIRTY_MULTISAMPLE = BIT(2),
    DIRTY_POINT = BIT(3),
    DIRTY_RASTER = BIT(4),
    DIRTY_VIEWPORT = BIT(5),
    DIRTY_HINT = BIT(6),
    DIRTY_VERTEX_ARRAY = BIT(7),
    DIRTY_BUFFER_BINDINGS = BIT(8), /* the indexed uniform, storage and counter bindings */
    DIRTY_BUFFER_STORAGE = BIT(9),  /* some buffer has other storage: every struct buffer_range is stale */
    DIRTY_BUFFER_MAPPING = BIT(10),
    DIRTY_FEEDBACK = BIT(11),
    DIRTY_QUERIES = BIT(12),
    DIRTY_FRAMEBUFFER = BIT(13),
    DIRTY_TEXTURES = BIT(14), /* bindings, storage or parameters, of textures or samplers */
    DIRTY_IMAGE_UNITS = BIT(15),
    DIRTY_PROGRAM = BIT(16),
    DIRTY_UNIFORMS = BIT(17),
    DIRTY_PROGRAM_BINDINGS = BIT(18), /* the units and binding points that a program names */
    DIRTY_FIXED_FUNCTION = BIT(19),   /* state that decides what the fixed-function or assembly shaders are */
    DIRTY_FIXED_VALUES = BIT(20),     /* state that shaders read as uniforms: lights, fog, parameters */
    DIRTY_FIXED_RASTER = BIT(21),     /* compatibility state that rasterization or the fragment operations use */
    DIRTY_MATRICES = BIT(22),
    DIRTY_ALL = BIT(23) - 1,
};

struct share_group {
    atomic_uint references;
    atomic_uint stamp; /* see context_object_changed */
    pthread_mutex_t mutex;
    struct name_table names[OBJECT_SHARED_COUNT];
    struct texture_shared textures;
    struct shader_shared shaders;
    struct legacy_shared legacy;
};

struct context {
    uint32_t gate;    /* enum gate */
    uint32_t command; /* the one that is running, for messages */
    uint32_t dirty;
    GLenum error;
    unsigned version, glsl_version; /* as 46 and 460; in ES, as 32 and 320 */
    GLbitfield flags;               /* GL_CONTEXT_FLAGS */
    bool extensions[EXTENSION_COUNT];

    struct share_group *shared;
    struct renderer *renderer;
    struct name_table names[OBJECT_KIND_COUNT - OBJECT_SHARED_COUNT];
    struct session *session;       /* state/session.h */
    struct debug_state *debug;     /* state/debug.h */
    struct query_state *queries;   /* query/queries.h */
    struct draw_cache *draw_cache; /* state/draw.h */

    struct color_group color;
    struct depth_group depth;
    struct stencil_group stencil;
    struct multisample_group multisample;
    struct point_group point;
    struct line_group line;
    struct polygon_group polygon;
    struct transform_group transform;
    struct shading_group shading;
    struct patch_group patch;
    struct viewport_group viewport;
    struct scissor_state scissor;               /* DIRTY_VIEWPORT */
    struct window_rectangles window_rectangles; /* DIRTY_VIEWPORT */
    struct conservative_group conservative;
    struct hint_group hint;
    struct restart_group restart;

    _Alignas(16) union attribute_value current[ATTRIBUTE_COUNT];
    struct buffer_state buffers;
    struct vertex_array_object *vertex_array, *default_vertex_array;
    struct transform_feedback *feedback, *default_feedback;

    struct texture_state texture;
    struct framebuffer_state framebuffer;
    struct shader_state shader;
    struct legacy_state legacy;

    /* What the next draw hands the renderer, and which parts of it (enum draw_change) were written since the last. */
    struct draw_state draw;
    unsigned draw_changes;
    bool condition_fails; /* of conditional rendering */
};

/* `apis` is an enum api_set, or several. */
static inline bool context_is(const struct context *ctx, unsigned apis)
{
    return ctx->gate & apis;
}

#define context_has(ctx, extension) ((ctx)->extensions[EXTENSION_##extension])

static inline struct name_table *context_names(struct context *ctx, enum object_kind kind)
{
    return kind < OBJECT_SHARED_COUNT ? &ctx->shared->names[kind] : &ctx->names[kind - OBJECT_SHARED_COUNT];
}

/* Marks this context with `dirty`, and makes the others of its group look at all their objects again before they draw.
 * For a change to a shared object that could leave a stale pointer in some context's draw state. */
void context_object_changed(struct context *ctx, unsigned dirty);
/* Whether a clamp control (GL_TRUE, GL_FALSE or GL_FIXED_ONLY) is in force for the prepared draw target. */
bool context_clamps(const struct context *ctx, GLenum control);
/* The same, for the draw framebuffer as it is now. */
bool context_clamps_now(const struct context *ctx, GLenum control);

/* False while conditional rendering drops draws, clears, blits and dispatches. */
static inline bool context_should_render(const struct context *ctx)
{
    return !ctx->condition_fails;
}
