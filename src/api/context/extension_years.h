/* The age of extensions, for MESA_EXTENSION_MAX_YEAR. Old games copy the extension string to a buffer that was large
 * enough in their day. */
#pragma once

/* Rewrites a string of names, each followed by a space, to hold only those from `last_year` or before, oldest first.
 * `names` are the same names, kept elsewhere. */
void extension_years_limit(char *text, const char *const *names, unsigned count, unsigned last_year);
