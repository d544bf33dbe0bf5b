/* How the linker looks at one input or output. */
#pragma once

#include "program/linker.h"

/* Without the array of vertices. */
static inline const struct type *varying_type(const struct interface_variable *variable)
{
    return variable->per_vertex ? variable->type->element : variable->type;
}

static inline const struct placement *varying_placement(const struct interface_variable *variable)
{
    return variable->per_vertex && variable->placement ? variable->placement->children : variable->placement;
}

static inline const struct qualifiers *varying_leaf_qualifiers(const struct interface_variable *variable,
                                                               const struct leaf *leaf)
{
    return leaf->member ? &leaf->member->qualifiers : &variable->qualifiers;
}

/* `placement` is that of one vertex, or NULL. */
void varying_set_placement(struct arena *arena, struct interface_variable *variable, const struct placement *placement);
bool varying_is_patch(const struct interface_variable *variable);
/* Its own location or that of its first member, or -1. */
int varying_location(const struct interface_variable *variable);
/* By slots, at its location if it has one, counting from word zero. */
struct placement *varying_layout_at_location(struct arena *arena, const struct interface_variable *variable);

/* The output that feeds an input, or NULL. */
struct interface_variable *varying_find_output(const struct stage_interface *producer,
                                               const struct interface_variable *input);
bool varying_types_match(const struct type *a, const struct type *b);
/* Reports the errors between two neighbouring stages of a program. */
void varying_check_stages(struct linker *linker, const struct stage_interface *producer,
                          const struct stage_interface *consumer);

/* The components of each location that variables have claimed. */
struct location_claims {
    struct location_claim {
        uint8_t components;
        const struct type *type;
        const struct qualifiers *qualifiers;
    } locations[MAX_VARYINGS];
    unsigned limit;
    bool may_alias;
};

bool varying_start_is_claimed(const struct location_claims *claims, const struct interface_variable *variable);
/* Reports a variable that is out of range, or that cannot share a location with an earlier one. `placement` counts from
 * the word of location 0. Gives a bit for each location. */
uint32_t varying_claim(struct linker *linker, struct location_claims *claims, const struct interface_variable *variable,
                       const struct placement *placement);
