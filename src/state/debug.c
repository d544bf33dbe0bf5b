#include "state/debug.h"

#include <string.h>

struct wide_rule {
    struct debug_rule rule;
    uintptr_t ruling;
};

static void free_filter(struct debug_filter *filter)
{
    array_free(&filter->wide_rules);
    hash_map_free(&filter->by_id);
}

bool debug_init(struct context *ctx)
{
    ctx->debug = memory_alloc(sizeof(*ctx->debug));
    if (ctx->debug)
        ctx->debug->output = ctx->flags & GL_CONTEXT_FLAG_DEBUG_BIT;
    return ctx->debug != NULL;
}

void debug_free(struct context *ctx)
{
    struct debug_state *debug = ctx->debug;
    if (!debug)
        return;
    array_for_each (group, &debug->groups) {
        memory_free(group->message.text);
        free_filter(&group->filter);
    }
    array_for_each (message, &debug->log)
        memory_free(message->text);
    free_filter(&debug->filter);
    array_free(&debug->groups);
    array_free(&debug->log);
    memory_free(debug);
}

static bool field_covers(GLenum wide, GLenum narrow)
{
    return wide == GL_DONT_CARE || wide == narrow;
}

/* Whether `wide`, which has no ID, matches every message that `narrow` does. */
static bool rule_covers(const struct debug_rule *wide, const struct debug_rule *narrow)
{
    return field_covers(wide->source, narrow->source) && field_covers(wide->type, narrow->type) &&
           field_covers(wide->severity, narrow->severity);
}

/* Depth 0 is the default group. */
static struct debug_filter *filter_at(struct debug_state *debug, uint32_t depth)
{
    return depth ? &debug->groups.items[depth - 1].filter : &debug->filter;
}

/* The group's rules that the new one hides are dropped, so switching messages off and on for ever takes no room. */
bool debug_add_rule(struct debug_state *debug, struct debug_rule rule)
{
    struct debug_filter *filter = filter_at(debug, debug->groups.count);
    uintptr_t ruling = ++debug->rule_count * 2 + rule.enabled;
    if (rule.has_id) {
        const GLuint key[] = {rule.source, rule.type, rule.id};
        return hash_map_put(&filter->by_id, key, sizeof(key), (void *)ruling);
    }
    if (!array_reserve(&filter->wide_rules, filter->wide_rules.count + 1))
        return false;
    uint32_t kept = 0;
    array_for_each (earlier, &filter->wide_rules) {
        if (!rule_covers(&rule, &earlier->rule))
            filter->wide_rules.items[kept++] = *earlier;
    }
    filter->wide_rules.items[kept] = (struct wide_rule){rule, ruling};
    filter->wide_rules.count = kept + 1;
    return true;
}

static bool is_wanted(struct debug_state *debug, const struct debug_message *message)
{
    const struct debug_rule exact = {.source = message->source, .type = message->type, .severity = message->severity};
    const GLuint key[] = {message->source, message->type, message->id};
    uintptr_t last = message->severity != GL_DEBUG_SEVERITY_LOW;
    for (uint32_t depth = 0; depth <= debug->groups.count; depth++) {
        const struct debug_filter *filter = filter_at(debug, depth);
        uintptr_t by_id = (uintptr_t)hash_map_get(&filter->by_id, key, sizeof(key));
        last = MAX(last, by_id);
        array_for_each (wide, &filter->wide_rules)
            last = rule_covers(&wide->rule, &exact) ? MAX(last, wide->ruling) : last;
    }
    return last % 2;
}

static bool copy_message(struct debug_message *to, const struct debug_message *from)
{
    *to = *from;
    to->text = memory_copy(from->text, (size_t)from->length + 1);
    return to->text != NULL;
}

bool debug_send(struct debug_state *debug, const struct debug_message *message)
{
    if (!debug->output || !is_wanted(debug, message))
        return true;
    if (debug->callback) {
        debug->callback(message->source, message->type, message->id, message->severity, message->length, message->text,
                        debug->callback_data);
    } else if (debug->log.count < MAX_DEBUG_LOGGED_MESSAGES) {
        if (!array_reserve(&debug->log, debug->log.count + 1) ||
            !copy_message(&debug->log.items[debug->log.count], message))
            return false;
        debug->log.count++;
    }
    return true;
}

void debug_drop_oldest(struct debug_state *debug)
{
    memory_free(debug->log.items[0].text);
    memmove(debug->log.items, debug->log.items + 1, --debug->log.count * sizeof(*debug->log.items));
}

bool debug_push_group(struct debug_state *debug, const struct debug_message *message)
{
    struct debug_group group = {0};
    if (!array_reserve(&debug->groups, debug->groups.count + 1) || !copy_message(&group.message, message))
        return false;
    debug->groups.items[debug->groups.count++] = group;
    if (debug_send(debug, message))
        return true;
    memory_free(debug->groups.items[--debug->groups.count].message.text);
    return false;
}

bool debug_pop_group(struct debug_state *debug)
{
    struct debug_group group = debug->groups.items[--debug->groups.count];
    free_filter(&group.filter);
    group.message.type = GL_DEBUG_TYPE_POP_GROUP;
    bool sent = debug_send(debug, &group.message);
    memory_free(group.message.text);
    return sent;
}
