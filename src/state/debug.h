/* KHR_debug's state: which messages are wanted, the stack of groups, and the log. */
#pragma once

#include "state/context.h"
#include "util/array.h"

#define MAX_DEBUG_MESSAGE_LENGTH 4096
#define MAX_DEBUG_LOGGED_MESSAGES 128
#define MAX_DEBUG_GROUP_DEPTH 64
#define MAX_LABEL_LENGTH 256

struct debug_message {
    GLenum source, type, severity;
    GLuint id;
    GLsizei length; /* without the terminator */
    char *text;
};

/* A field of GL_DONT_CARE matches anything. */
struct debug_rule {
    GLenum source, type, severity;
    GLuint id;
    bool has_id, enabled;
};

/* What one group has been told. Rules are numbered, and the last that matches decides. Each is kept as a ruling: twice
 * its number, plus one if it enables. */
struct debug_filter {
    ARRAY(struct wide_rule) wide_rules; /* those with no ID */
    struct hash_map by_id;
};

struct debug_group {
    struct debug_message message;
    struct debug_filter filter;
};

struct debug_state {
    bool output, synchronous;
    GLDEBUGPROC callback;
    const void *callback_data;
    uintptr_t rule_count;
    struct debug_filter filter;       /* of the default group */
    ARRAY(struct debug_group) groups; /* those pushed on the default one */
    ARRAY(struct debug_message) log;  /* oldest first */
};

bool debug_init(struct context *ctx);
void debug_free(struct context *ctx);

/* Those that return a bool are false, with no change, if memory runs out. */
bool debug_add_rule(struct debug_state *debug, struct debug_rule rule);
/* Passes a message with a terminated text to the callback or the log, if it is wanted. This and the two that change
 * groups are false if memory runs out, and then only a pop still happens. */
bool debug_send(struct debug_state *debug, const struct debug_message *message);
void debug_drop_oldest(struct debug_state *debug);
bool debug_push_group(struct debug_state *debug, const struct debug_message *message);
bool debug_pop_group(struct debug_state *debug);
