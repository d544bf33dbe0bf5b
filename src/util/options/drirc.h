/* Option files in the XML format that Mesa's drivers and driconf use. */
#pragma once

#include "util/options/settings.h"

/* Takes the options that the file sets for `program`. A missing file is no error. A malformed one gets a line with its
 * position, and sets nothing. */
void drirc_read_file(struct settings *settings, const char *path, const char *program);
/* The .conf files of drirc.d in order of name, then /etc/drirc, then ~/.drirc. Later ones win. */
void drirc_read_all(struct settings *settings, const char *program);
