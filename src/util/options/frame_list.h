/* Lists of frame numbers, such as "1,10-12,100-". Frames are counted from 1. */
#pragma once

#include "util/macros.h"

bool frame_list_is_valid(const char *list);
bool frame_list_contains(const char *list, uint64_t frame);
