/* What the linker's steps share. A step that finds an error, or runs out of memory, jumps back to executable_link. */
#pragma once

#include "program/executable.h"
#include "program/layout.h"
#include "program/limits.h"

struct linker {
    struct executable *executable;
    const struct link_request *request;
    struct arena *arena; /* the executable's */
    struct arena scratch;
    struct text *log;
    jmp_buf failure;
    unsigned version; /* the highest of any stage */
    bool is_lenient;  /* the second try, after link_drop_dead_variables: what is not used is then not checked */
    /* While a stage is being built. */
    struct shader *shader;
    struct ir_builder *builder;
};

#define for_each_variable(variable, stage, wanted)                                             \
    for (struct interface_variable **variable##_next = (stage)->variables, *variable;          \
         variable##_next && variable##_next != (stage)->variables + (stage)->variable_count && \
         (variable = *variable##_next, true);                                                  \
         variable##_next++)                                                                    \
        if (variable->mode == (wanted))

static inline struct stage_interface *link_stage(const struct linker *linker, unsigned stage)
{
    return linker->executable->stages[stage].interface;
}

_Noreturn void link_error(struct linker *linker, const char *format, ...) PRINTF_LIKE(2);
void link_check_limit(struct linker *linker, const char *owner, const char *what, uint64_t count, unsigned limit);
/* "the vertex shader". */
const char *link_shader_name(struct linker *linker, enum stage stage);

/* What messages call a variable, and what other stages know it by. */
const char *variable_name(const struct interface_variable *variable);
/* What the names of its leaves start with. */
const char *variable_prefix(const struct interface_variable *variable);
struct leaf_list link_leaves(struct linker *linker, const char *name, const struct type *type,
                             const struct placement *placement, unsigned options);
struct placement *link_copy_placement(struct linker *linker, const struct placement *placement);

struct program_resource *link_add_resource(struct linker *linker, enum resource_kind kind, const char *name);
struct program_resource *link_add_leaf(struct linker *linker, enum resource_kind kind, const struct leaf *leaf,
                                       unsigned stages);

/* Takes `count` locations from `location`, or wherever there is room if that is -1. `uniform` may be NULL. */
int link_take_locations(struct linker *linker, struct location_table *table, unsigned limit, int location,
                        uint32_t count, struct program_resource *uniform, const char *name);

/* The steps, in their order. */
void link_attributes(struct linker *linker);
void link_fragment_outputs(struct linker *linker);
void link_varyings(struct linker *linker);
void link_capture(struct linker *linker);
void link_list_inputs_and_outputs(struct linker *linker);
void link_subroutines(struct linker *linker, enum stage stage);
void link_uniforms(struct linker *linker);
void link_blocks(struct linker *linker);
/* Builds a stage with the places that its variables have now. */
struct shader *link_emit(struct linker *linker, struct stage_interface *stage, bool is_trial);

/* Clears `used` where the stages have no need of a variable. It leaves nothing placed. */
void link_drop_dead_variables(struct linker *linker);
/* Takes their places from the outputs that the consumer's finished shader does not read. */
void link_drop_dead_outputs(struct linker *linker, const struct stage_interface *producer,
                            const struct executable_stage *consumer);

/* The stage whose outputs are rasterized and captured, or NULL. */
struct stage_interface *link_last_vertex_stage(const struct linker *linker);
bool link_is_captured(const struct linker *linker, const struct interface_variable *output);
/* Finds or lists the buffer at a binding. */
struct program_resource *link_counter_buffer(struct linker *linker, int binding);
/* Makes a listed uniform, which has its offset, a member of that buffer. */
void link_add_counter(struct linker *linker, struct program_resource *uniform, int binding);
unsigned link_buffer_slot(struct linker *linker, enum stage stage, struct program_resource *buffer);

/* Runs `step` on an executable, and catches its jumps. */
enum link_result link_run(struct executable *executable, struct text *log, void (*step)(struct linker *, void *),
                          void *data);
