/* KILN_DEBUG=strict: reports what works on Kiln, where nothing is undefined, and may break on a GPU. */
#pragma once

/* For every context, from now on. */
void strict_start(void);
