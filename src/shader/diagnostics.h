/* What a shader keeps only to explain itself: its name, how it uses memory, what it prints, and its races. */
#pragma once

#include <pthread.h>

#include "shader/expand.h"
#include "util/array.h"

struct shader_diagnostics {
    char name[IR_NAME_SIZE - 16]; /* for its routines; set, if at all, before any is compiled */
    /* The slots that it reaches other than by atomics. */
    uint64_t loaded_buffers, stored_buffers;
    uint32_t loaded_images, stored_images;
    _Atomic uint64_t race; /* see shader_take_race */

    unsigned print_count; /* in its code */
    struct arena print_formats;
    pthread_mutex_t printing; /* guards the next two */
    ARRAY(struct print_record) prints;
    bool dropped_prints;
};

/* print.c: debugPrintfEXT */

#define PRINT_MAX_WORDS 20
/* For one stage of one draw. */
#define PRINT_MAX_LINES 10000

/* A scalar or a vector, of any type. */
struct print_argument {
    const ir_value *values;
    unsigned count;
    bool is_signed;
};

/* False if the arguments have more than PRINT_MAX_WORDS words. */
bool shader_print(struct shader *shader, struct ir_builder *b, const char *format,
                  const struct print_argument *arguments, unsigned count);
void print_expand(struct shader_expansion *expansion, const struct ir_abstract *operation);

/* Hands over what has been printed, by invocation and then in the order of the calls. False if some was dropped. */
typedef void print_reader(void *data, const char *invocation, const char *text);
bool shader_take_prints(const struct shader *shader, print_reader *read, void *data);

/* races.c: under KILN_DEBUG=barriers, a work group's memory is followed by a record of who has used each word. */

enum shared_access {
    SHARED_LOAD,
    SHARED_STORE,
    SHARED_UPDATE,
    SHARED_CONTEST /* an atomic minimum, maximum or swap */
};

/* Two invocations reached one word, with no barrier() between them. */
struct race {
    uint32_t offset;
    unsigned invocations[2]; /* local indices; the first is RACE_SEVERAL if there were more */
    enum shared_access accesses[2];
};

#define RACE_SEVERAL 0xffe

bool shader_watches_races(const struct shader *shader);
/* The bytes that a group needs, which start as zeros. */
uint32_t shader_group_memory_size(const struct shader *shader);
/* Before the access itself, for the lanes of the mask. */
void race_watch(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value offset,
                ir_value mask);
/* False if there has been none since the last call. */
bool shader_take_race(const struct shader *shader, struct race *race);
