/* What the generated entry points use, and the tables that come with them. */
#pragma once

#include "state/gate.h"
#include "util/float_state.h"
#include "util/gl/types.h"

struct context;

/* Only glibc keeps room at a fixed offset for the thread-local data of a library that dlopen loads. */
#ifdef __GLIBC__
#define FAST_THREAD_LOCAL __attribute__((tls_model("initial-exec"))) _Thread_local
#else
#define FAST_THREAD_LOCAL _Thread_local
#endif

/* Never NULL: with no context current, it points at a lone gate of GATE_NO_CONTEXT. */
extern FAST_THREAD_LOCAL struct context *api_current_context __attribute__((visibility("hidden")));

void api_set_current(struct context *ctx);
/* Closes the gate if the renderer has given up on a shader. */
void api_check_loss(struct context *ctx);

/* `gate` has the conditions that matter to the command. Deals with those that hold, and says whether it may run. */
bool api_pass_gate(struct context *ctx, unsigned command, unsigned gate);
bool api_should_record(struct context *ctx, unsigned command, unsigned gate);

/* Commands are numbered in the order of their names. A name starts at its offset in the text. */
extern const unsigned api_command_count;
extern const char api_command_text[], api_extension_text[];
extern const uint32_t api_command_offsets[], api_extension_offsets[];
/* By the hash of its name, each command's number plus one. The count is a power of two. */
extern const unsigned api_command_bucket_count;
extern const uint16_t api_command_buckets[];
/* The names of enumerated values, in the order of the values. */
extern const unsigned api_enum_count;
extern const uint16_t api_enum_values[];
extern const char api_enum_text[];
extern const uint32_t api_enum_offsets[];
/* NULL for a command with no definition. */
void (*api_command_entry(unsigned command))(void);
