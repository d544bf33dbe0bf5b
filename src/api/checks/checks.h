/* The observers that KILN_DEBUG's words and debugPrintfEXT turn on, and the reports that they make. */
#pragma once

#include "api/checks/describe.h"
#include "util/options/report_list.h"

/* Of one kind, in one context. */
#define MAX_REPORTS 16
#define MAX_SHADER_WRITES 32

/* Memory that a shader has written, and the barriers that have not come since. */
struct shader_write {
    struct resource *resource; /* a counted reference */
    uintptr_t start, end;      /* addresses in a buffer, or layers of an image */
    GLbitfield missing;
    bool is_stored; /* and not only updated by atomics */
    struct phrase object, writer;
};

/* A context's part. */
struct checks {
    struct {
        uint32_t count;
        uint64_t gists[MAX_REPORTS];
    } reports[REPORT_KIND_COUNT];
    unsigned write_count;
    struct shader_write writes[MAX_SHADER_WRITES]; /* oldest first */
};

/* reports.c */

/* Starts the observers that the options ask for. They serve every context from then on. */
void checks_start(void);
void checks_free(struct context *ctx);
/* NULL if memory runs out. */
struct checks *checks_of(struct context *ctx);

struct report {
    enum report_kind kind;
    const struct command *command; /* that is at fault, if the renderer has it yet */
    const char *gist;              /* a report is made once for each */
    const char *detail;            /* may be NULL */
};

/* Whether a report of that kind might still be made. */
bool check_is_open(struct context *ctx, enum report_kind kind);
/* On standard error, and through KHR_debug. */
void check_report(struct context *ctx, struct report report);
/* Is given each report and each printed line, on the thread of its command. */
extern void (*_Atomic check_listener)(const char *text, bool is_fault);

/* barriers.c */
void barriers_start(void);
void barriers_note(struct context *ctx, GLbitfield barriers);

/* results.c */
void nans_start(void);
void races_start(void);
void routine_names_start(void);
/* Starts to look for printed lines, if the program has any. */
void prints_note_program(const struct program_object *program);
