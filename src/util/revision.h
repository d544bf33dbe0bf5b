/* Users keep reference images. This number is raised once in each release that changes any output bit, and
 * docs/reproducibility.md says what each revision changed. */
#pragma once

#define PIXEL_REVISION 2
