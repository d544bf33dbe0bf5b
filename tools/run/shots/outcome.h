/* What came of a run, as its journal tells. */
#pragma once

#include "references.h"
#include "util/array.h"
#include "winsys/journal.h"

struct saved_frame {
    uint64_t frame;
    unsigned place;
};

typedef ARRAY(struct saved_frame) saved_frames;

struct outcome {
    bool saw[JOURNAL_EVENT_COUNT];
    uint64_t frames;     /* the most that any process showed */
    uint64_t first_slip; /* or 0 */
    saved_frames saved;  /* by place, then by frame */
};

struct outcome outcome_read(const char *run_folder);
/* Why there were fewer frames than `needed`, as a line. */
const char *outcome_diagnose(const struct outcome *outcome, const char *command, uint64_t needed,
                             bool counts_read_backs);
/* Holds the frames that were saved in `capture` to those references that `list`, if any, covers. Returns a status. */
int outcome_apply(const struct outcome *outcome, struct references *references, const char *capture, const char *list,
                  bool has_clock);
