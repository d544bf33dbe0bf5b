/* Saves frames as PNG files, in the folder that the options name. */
#pragma once

#include "inspect/inspect.h"

/* `run_folder` is that of kiln-run's journal, or NULL. Returns the process's place, or 0 after logging a failure. */
unsigned capture_save(struct image *image, uint64_t frame, const char *run_folder);
/* For the inspector. It favours speed over size. */
uint8_t *capture_encode(struct inspect_picture picture, size_t *size);
