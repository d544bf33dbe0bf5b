#include "winsys/config.h"

#include <stdlib.h>

bool config_add(config_list *list, struct config config)
{
    config.id = (int)list->count + 1;
    return array_push(list, config);
}

bool config_add_depths(config_list *list, struct config model, bool brief)
{
    static const enum format depth_formats[] = {FORMAT_D24_S8, FORMAT_NONE, FORMAT_D16, FORMAT_D24, FORMAT_D32};
    for (size_t i = 0; i < (brief ? 2 : ARRAY_LENGTH(depth_formats)); i++) {
        model.visual.depth_stencil = depth_formats[i];
        if (!config_add(list, model))
            return false;
    }
    return true;
}

bool config_add_family(config_list *list, struct config model, bool brief)
{
    for (model.visual.samples = 1; model.visual.samples <= MAX_SAMPLES; model.visual.samples *= 2) {
        if (!config_add_depths(list, model, brief && model.visual.samples != 1 && model.visual.samples != 4))
            return false;
    }
    return true;
}

const struct config *config_find(const config_list *list, const void *handle)
{
    uintptr_t offset = (uintptr_t)handle - (uintptr_t)list->items;
    return offset < list->count * sizeof(struct config) && offset % sizeof(struct config) == 0 ? handle : NULL;
}

void config_query_reset(struct config_query *query)
{
    for (unsigned i = 0; i < query->rule_count; i++)
        query->wanted[i] = query->rules[i].initial;
}

bool config_query_set(struct config_query *query, int attribute, int value)
{
    for (unsigned i = 0; i < query->rule_count; i++) {
        if (query->rules[i].attribute == attribute) {
            query->wanted[i] = value;
            return true;
        }
    }
    return false;
}

static int value_of(const struct config_query *query, const struct config *config, unsigned rule)
{
    return query->get(config, query->rules[rule].attribute);
}

static bool meets_rule(enum config_match match, int value, int wanted)
{
    switch (match) {
    case MATCH_EXACT: return value == wanted;
    case MATCH_AT_LEAST: return value >= wanted;
    case MATCH_MASK: return (value & wanted) == wanted;
    default: return true;
    }
}

static bool matches(const struct config_query *query, const struct config *config)
{
    bool all_met = true;
    for (unsigned i = 0; i < query->rule_count; i++) {
        int wanted = query->wanted[i];
        if (wanted == CONFIG_DONT_CARE)
            continue;
        if (query->rules[i].attribute == query->id_attribute)
            return config->id == wanted;
        all_met = all_met && meets_rule(query->rules[i].match, value_of(query, config, i), wanted);
    }
    return all_met;
}

static int compare_configs(const void *first, const void *second, void *data)
{
    const struct config *a = *(const struct config *const *)first, *b = *(const struct config *const *)second;
    const struct config_query *query = data;
    int sum = 0;
    for (unsigned i = 0; i < query->rule_count && query->rules[i].order != ORDER_NONE; i++) {
        enum config_order order = query->rules[i].order;
        int excess = value_of(query, a, i) - value_of(query, b, i);
        bool asked = query->wanted[i] > 0;
        if (order == ORDER_LARGER_IF_ASKED)
            sum -= asked ? excess : 0;
        else if (sum)
            return sum;
        else if (excess)
            return order == ORDER_ZERO_OR_LARGER && asked ? -excess : excess;
    }
    return sum ? sum : a->id - b->id;
}

unsigned config_choose(const struct config_query *query, const config_list *list, const struct config **chosen)
{
    unsigned count = 0;
    for (unsigned i = 0; i < list->count; i++) {
        if (matches(query, &list->items[i]))
            chosen[count++] = &list->items[i];
    }
    qsort_r(chosen, count, sizeof(*chosen), compare_configs, (void *)query);
    return count;
}
