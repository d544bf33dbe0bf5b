/* Framebuffer configurations, and the matching and sorting that GLX and EGL define in the same terms. */
#pragma once

#include "fbo/drawable.h"
#include "util/array.h"

struct config {
    struct visual visual;
    int id;
    int screen;
    bool last_resort;      /* sorts behind the rest, so that only a program that needs it gets it */
    bool windows, pixmaps; /* every config serves pbuffers */
    uint32_t native_visual;
    uint8_t native_depth, native_class;
};

typedef ARRAY(struct config) config_list;

/* Adds `model` with each kind of depth buffer; if `brief`, with none or the one that has stencil. */
bool config_add_depths(config_list *list, struct config model, bool brief);
/* The same for each sample count. `brief` spares the usual ones, 1 and 4. */
bool config_add_family(config_list *list, struct config model, bool brief);
bool config_add(config_list *list, struct config config);
/* Checks a program's handle. */
const struct config *config_find(const config_list *list, const void *handle);

static inline int config_color_bits(const struct config *config, int channel)
{
    return format_info(config->visual.color)->bits[channel];
}

static inline int config_buffer_bits(const struct config *config)
{
    const uint8_t *bits = format_info(config->visual.color)->bits;
    return bits[0] + bits[1] + bits[2] + bits[3];
}

static inline bool config_is_float(const struct config *config)
{
    return format_info(config->visual.color)->type == FORMAT_FLOAT;
}

#define CONFIG_DONT_CARE (-1)
#define CONFIG_NO_ATTRIBUTE INT32_MIN
#define CONFIG_MAX_RULES 48

enum config_match { MATCH_EXACT, MATCH_AT_LEAST, MATCH_MASK, MATCH_IGNORED };

enum config_order {
    ORDER_NONE,
    ORDER_SMALLER,
    ORDER_LARGER_IF_ASKED, /* neighbouring rules of this kind are summed */
    ORDER_ZERO_OR_LARGER,  /* the larger if asked for, and otherwise the smaller */
};

/* Rules are listed by their priority in sorting. The config's ID breaks ties. */
struct config_rule {
    int attribute, initial;
    uint8_t match, order;
};

struct config_query {
    const struct config_rule *rules;
    unsigned rule_count;
    int (*get)(const struct config *config, int attribute);
    int id_attribute; /* if it is asked for, nothing else counts */
    int wanted[CONFIG_MAX_RULES];
};

/* Hands a program what a front end's `get` gave, unless that was CONFIG_NO_ATTRIBUTE. */
static inline bool config_answer(int found, int *value)
{
    if (found != CONFIG_NO_ATTRIBUTE)
        *value = found;
    return found != CONFIG_NO_ATTRIBUTE;
}

void config_query_reset(struct config_query *query);
/* False for an attribute that has no rule. */
bool config_query_set(struct config_query *query, int attribute, int value);
/* `chosen` has room for the whole list. Returns how many match, and puts them in order, best first. */
unsigned config_choose(const struct config_query *query, const config_list *list, const struct config **chosen);
