/* Pixel local storage (EXT_shader_pixel_local_storage) is one more surface, of plain words. The shader converts them,
 * so blending, dithering and the write masks do not apply. */
#include "fragops/build.h"

ir_value fragops_fetch_local(struct fragops_builder *f, unsigned word)
{
    ir_value zero = ir_int(f->b, 0);
    return f->key->formats[SURFACE_LOCAL] ? fragops_load(f, SURFACE_LOCAL, zero, word) : zero;
}

void fragops_write_local(struct fragops_builder *f, unsigned word, ir_value value)
{
    if (f->key->formats[SURFACE_LOCAL])
        fragops_store(f, SURFACE_LOCAL, ir_int(f->b, 0), word, value, fragops_live(f));
}
