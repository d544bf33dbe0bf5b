#include "state/debug.h"

#include <string.h>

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
    array_for_each (group, &debug->groups)
        memory_free(group->message.text);
    array_for_each (message, &debug->log)
        memory_free(message->text);
    array_free(&debug->rules);
    array_free(&debug->groups);
    array_free(&debug->log);
    memory_free(debug);
}

static bool field_covers(GLenum wide, GLenum narrow)
{
    return wide == GL_DONT_CARE || wide == narrow;
}

/* Whether `wide` matches every message that `narrow` does. */
static bool rule_covers(const struct debug_rule *wide, const struct debug_rule *narrow)
{
    return field_covers(wide->source, narrow->source) && field_covers(wide->type, narrow->type) &&
           field_covers(wide->severity, narrow->severity) &&
           (!wide->has_id || (narrow->has_id && wide->id == narrow->id));
}

/* The group's rules that the new one hides are dropped, so switching messages off and on for ever takes no room. */
bool debug_add_rule(struct debug_state *debug, struct debug_rule rule)
{
    if (!array_reserve(&debug->rules, debug->rules.count + 1))
        return false;
    uint32_t kept = debug->groups.count ? debug->groups.items[debug->groups.count - 1].first_rule : 0;
    for (uint32_t i = kept; i < debug->rules.count; i++) {
        if (!rule_covers(&rule, &debug->rules.items[i]))
            debug->rules.items[kept++] = debug->rules.items[i];
    }
    debug->rules.items[kept] = rule;
    debug->rules.count = kept + 1;
    return true;
}

static bool is_wanted(const struct debug_state *debug, const struct debug_message *message)
{
    struct debug_rule exact = {message->source, message->type, message->severity, message->id, .has_id = true};
    for (uint32_t i = debug->rules.count; i-- > 0;) {
        if (rule_covers(&debug->rules.items[i], &exact))
            return debug->rules.items[i].enabled;
    }
    return message->severity != GL_DEBUG_SEVERITY_LOW;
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
    struct debug_group group = {.first_rule = debug->rules.count};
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
    debug->rules.count = group.first_rule;
    group.message.type = GL_DEBUG_TYPE_POP_GROUP;
    bool sent = debug_send(debug, &group.message);
    memory_free(group.message.text);
    return sent;
}
