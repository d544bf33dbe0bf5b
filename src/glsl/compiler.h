/* The state of one compilation. The first error is logged and ends it with a jump, so no function here returns one. */
#pragma once

#include <string.h>

#include "glsl/bounds.h"
#include "glsl/glsl.h"
#include "glsl/preprocess/token.h"

/* Why a jump was made. The first is the value that arenas use. */
enum { FAILURE_MEMORY = 1, FAILURE_REPORTED, FAILURE_TOO_DEEP };

enum symbol_kind {
    SYMBOL_VARIABLE,
    SYMBOL_INSTANCE /* of a block */,
    SYMBOL_MEMBER /* of a block with no instance name */,
    SYMBOL_TYPE,
    SYMBOL_PRECISION
};

/* Built-in variables are in a scope of their own, outside the global one. */
enum { SCOPE_BUILTIN, SCOPE_GLOBAL };

struct symbol {
    enum symbol_kind kind;
    unsigned scope;
    struct name *name;
    struct symbol *shadowed, *previous;
    struct variable *variable;
    const struct type *type;
    unsigned value; /* the member's index, or the default precision */
};

/* What `layout(...) uniform;` and its like have set. */
struct block_defaults {
    enum packing packing;
    bool row_major;
};

struct compiler {
    const struct glsl_options *options;
    enum stage stage;
    struct glsl_unit *unit;
    struct arena *arena; /* the unit's */
    struct arena scratch;
    struct text *log;
    jmp_buf failure;
    struct location location; /* for messages: the last token taken, unless a check knows better */
    unsigned nesting, candidates;

    struct language language;
    struct preprocessor preprocessor;
    struct token lookahead[2];
    unsigned lookahead_count;

    struct symbol *symbols; /* the latest first */
    unsigned scope, switch_scope;
    struct function *function;
    struct statement *loop;
    unsigned breakable_depth, control_depth;
    const struct type *pending_constructor; /* a statement began with this type, and turned out to be an expression */

    struct block_defaults uniform_defaults, buffer_defaults;
    uint32_t local_formats[3]; /* the defaults of each kind of pixel local block, or 0 */
    int stream, xfb_buffer;
    uint32_t counter_offsets[MAX_COUNTER_BUFFER_BINDINGS];
    bool redeclared_members;   /* of gl_PerVertex or gl_PerFragment, with no instance name */
    uint32_t vertex_counts[2]; /* the size that arrayed inputs, and outputs, are known to have */

    struct ir_builder *folder;
    unsigned fold_count, fold_work;
};

_Noreturn void glsl_error(struct compiler *c, const char *format, ...) PRINTF_LIKE(2);
void glsl_warning(struct compiler *c, const char *format, ...) PRINTF_LIKE(2);
/* Notes something that the specification refuses, and that Kiln accepts because Mesa does. */
void glsl_tolerate(struct compiler *c, const char *format, ...) PRINTF_LIKE(2);
void glsl_check_nesting(struct compiler *c, unsigned nesting);
/* Brackets each recursion that the source can drive. */
void glsl_enter(struct compiler *c);
void glsl_check_memory(struct compiler *c);
/* For each step of a search through a list whose length the source decides. */
void glsl_count_candidate(struct compiler *c);
/* Runs `task` on the stack for deep shaders. False, with the reason in `log`, if there is none. */
bool glsl_run_deep(void (*task)(void *data), void *data, struct text *log);
const char *glsl_stage_name(enum stage stage);

static inline void glsl_leave(struct compiler *c)
{
    c->nesting--;
}

static inline bool glsl_has(const struct compiler *c, enum feature feature)
{
    return c->language.features[feature];
}

/* Whether the shader has at least the version given for its dialect. Zero stands for none. */
static inline bool glsl_version(const struct compiler *c, unsigned desktop, unsigned es)
{
    unsigned first = c->language.es ? es : desktop;
    return first && c->language.version >= first;
}

static inline bool glsl_is_es100(const struct compiler *c)
{
    return c->language.version == 100;
}

/* For searching tables, where most rows differ at once. */
static inline bool glsl_same_text(const char *a, const char *b)
{
    return a[0] == b[0] && !strcmp(a, b);
}

/* Steps over `prefix` if the text starts with it. */
static inline bool glsl_skip_prefix(const char **text, const char *prefix)
{
    size_t length = strlen(prefix);
    if (**text != *prefix || strncmp(*text, prefix, length) != 0)
        return false;
    *text += length;
    return true;
}

static inline unsigned glsl_peek(struct compiler *c)
{
    return c->lookahead_count ? c->lookahead[0].kind : glsl_peek_at(c, 0)->kind;
}
