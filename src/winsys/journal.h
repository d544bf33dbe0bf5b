/* How kiln-run and the driver speak of frames. kiln-run makes a folder for the run, and each process adds records to a
 * file there. Both ends are of one release, so none of this is a stored format. */
#pragma once

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>

#include "util/macros.h"

#define JOURNAL_FOLDER_VARIABLE "KILN_PRIVATE_RUN"
#define JOURNAL_FILE "journal"
/* The frame after which a process ends. */
#define JOURNAL_STOP_VARIABLE "KILN_PRIVATE_STOP"
/* If it is set, read-backs are the frames. */
#define JOURNAL_READ_BACKS_VARIABLE "KILN_PRIVATE_READ_BACKS"
/* The pixels whose histories are printed, as "X,Y X,Y". */
#define JOURNAL_PIXELS_VARIABLE "KILN_PRIVATE_PIXELS"
#define JOURNAL_MAX_PIXELS 8
/* If it is set, each listed frame leaves a file of JSON, whose name starts with this and sorts by process and frame. */
#define JOURNAL_INSPECT_VARIABLE "KILN_PRIVATE_INSPECT"
#define JOURNAL_INSPECTION_PREFIX "inspection-"

enum journal_event {
    JOURNAL_CONTEXT,   /* a context was created */
    JOURNAL_UNCOUNTED, /* a swap or a read-back, whichever is not a frame in this run */
    JOURNAL_FRAME,
    JOURNAL_SAVED,
    JOURNAL_NOT_SAVED,
    JOURNAL_SLIPPED, /* the steady clock moved by more than one step */
    JOURNAL_EVENT_COUNT,
};

struct journal_record {
    uint64_t frame;
    uint32_t event;
    uint32_t place; /* of a saved frame */
};

/* Processes that save frames to one folder each have a *place* there, counted from 1, which is in the files' names. */
#define FRAME_NAME_SIZE 48

static inline char *frame_name(char name[FRAME_NAME_SIZE], uint64_t frame, unsigned place)
{
    snprintf(name, FRAME_NAME_SIZE, place > 1 ? "frame-%06" PRIu64 "-%u.png" : "frame-%06" PRIu64 ".png", frame, place);
    return name;
}

/* Holds a place until the folder is closed, unless another has it. That leaves no file behind, even after a crash. A
 * folder can have only shared locks, so the test comes after. Where there are no locks, every place is free. */
static inline bool folder_hold_place(int folder, unsigned place)
{
    struct flock lock = {.l_type = F_RDLCK, .l_start = place, .l_len = 1}, other = lock;
    other.l_type = F_WRLCK;
    if (fcntl(folder, F_OFD_SETLK, &lock) || fcntl(folder, F_OFD_GETLK, &other) || other.l_type == F_UNLCK)
        return true;
    lock.l_type = F_UNLCK;
    fcntl(folder, F_OFD_SETLK, &lock);
    return false;
}
