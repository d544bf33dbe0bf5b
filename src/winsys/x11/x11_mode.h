/* The screen's video mode. */
#pragma once

#include "winsys/x11/x11_library.h"

/* In hertz, as a fraction in its lowest terms. False if the server does not say. */
bool x11_refresh_rate(xcb_connection_t *connection, int screen, int32_t *numerator, int32_t *denominator);
