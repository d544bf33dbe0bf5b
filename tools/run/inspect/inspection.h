/* --pixel and --inspect. The driver does the inspecting, and kiln-run gathers its frames into a page. */
#pragma once

/* Checks the value of one --pixel, and gives the list so far. `pixels` may be NULL. */
const char *inspection_add_pixel(const char *pixels, const char *value);
/* Makes the folder of that name, and sets the program's environment. Either may be NULL. */
void inspection_start(const char *name, const char *pixels);
/* Writes the page and the JSON, if any frame was inspected. */
void inspection_finish(const char *run_folder, const char *command);
