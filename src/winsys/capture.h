/* Saves presented frames as PNG files, where the options ask for it. */
#pragma once

/* From now on, counts the frames of this process. */
void capture_start(void);
