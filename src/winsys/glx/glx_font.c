/* glXUseXFont: the server draws each glyph into a bitmap, which is read back and compiled into a display list. */
#include <stdlib.h>

#include "winsys/glx/glx_objects.h"

#define CALL(name) ((__typeof__(name) *)driver_get_function(#name))

/* NULL for a character that the font lacks. */
static const XCharStruct *find_glyph(const XFontStruct *font, unsigned character)
{
    unsigned row = character >> 8, column = character & 0xff;
    if (row < font->min_byte1 || row > font->max_byte1 || column < font->min_char_or_byte2 ||
        column > font->max_char_or_byte2)
        return NULL;
    unsigned columns = font->max_char_or_byte2 - font->min_char_or_byte2 + 1;
    return font->per_char ? &font->per_char[(row - font->min_byte1) * columns + column - font->min_char_or_byte2]
                          : &font->max_bounds;
}

static xcb_get_image_reply_t *draw_glyph(xcb_connection_t *connection, xcb_window_t root, Font font, unsigned character,
                                         const XCharStruct *glyph, xcb_rectangle_t box)
{
    xcb_pixmap_t pixmap = xcb.xcb_generate_id(connection);
    xcb_gcontext_t eraser = xcb.xcb_generate_id(connection), pen = xcb.xcb_generate_id(connection);
    uint32_t values[] = {1, 0, (uint32_t)font};
    xcb_char2b_t text = {(uint8_t)(character >> 8), (uint8_t)character};
    x11_ignore_error(connection, xcb.xcb_create_pixmap_checked(connection, 1, pixmap, root, box.width, box.height));
    x11_ignore_error(connection, xcb.xcb_create_gc_checked(connection, eraser, pixmap, 0, NULL));
    x11_ignore_error(connection,
                     xcb.xcb_create_gc_checked(connection, pen, pixmap,
                                               XCB_GC_FOREGROUND | XCB_GC_BACKGROUND | XCB_GC_FONT, values));
    x11_ignore_error(connection, xcb.xcb_poly_fill_rectangle_checked(connection, pixmap, eraser, 1, &box));
    x11_ignore_error(connection, xcb.xcb_image_text_16_checked(connection, 1, pixmap, pen, (int16_t)-glyph->lbearing,
                                                               glyph->ascent, &text));
    xcb_get_image_reply_t *image =
        x11_ask(connection, xcb_get_image, XCB_IMAGE_FORMAT_XY_PIXMAP, pixmap, 0, 0, box.width, box.height, 1);
    x11_ignore_error(connection, xcb.xcb_free_gc_checked(connection, pen));
    x11_ignore_error(connection, xcb.xcb_free_gc_checked(connection, eraser));
    x11_ignore_error(connection, xcb.xcb_free_pixmap_checked(connection, pixmap));
    return image;
}

/* From the server's bit and byte order, top row first, to GL's default order with rows aligned to one byte. */
static uint8_t *convert_bitmap(const xcb_setup_t *setup, xcb_get_image_reply_t *image, xcb_rectangle_t box)
{
    size_t stride = DIVIDE_UP(box.width, 8u),
           source_stride = ALIGN_UP(box.width, (size_t)setup->bitmap_format_scanline_pad) / 8;
    uint8_t *bits =
        image && (size_t)image->length * 4 >= source_stride * box.height ? memory_alloc(stride * box.height) : NULL;
    unsigned byte_swap =
        setup->image_byte_order != setup->bitmap_format_bit_order ? setup->bitmap_format_scanline_unit / 8u - 1 : 0;
    unsigned bit_swap = setup->bitmap_format_bit_order == XCB_IMAGE_ORDER_MSB_FIRST ? 7 : 0;
    for (unsigned y = 0; bits && y < box.height; y++) {
        const uint8_t *row = xcb.xcb_get_image_data(image) + (box.height - 1 - y) * source_stride;
        for (unsigned x = 0; x < box.width; x++)
            bits[y * stride + x / 8] |= (uint8_t)((row[x / 8 ^ byte_swap] >> (x % 8 ^ bit_swap) & 1) << (7 - x % 8));
    }
    return bits;
}

static void compile_glyph(const struct glx_context *context, const XFontStruct *font, unsigned character)
{
    const XCharStruct *glyph = find_glyph(font, character);
    if (!glyph)
        return;
    xcb_connection_t *connection = xlib_xcb.XGetXCBConnection(context->display);
    int width = glyph->rbearing - glyph->lbearing, height = glyph->ascent + glyph->descent;
    uint8_t *bits = NULL;
    if (width > 0 && height > 0) {
        xcb_rectangle_t box = {0, 0, (uint16_t)width, (uint16_t)height};
        xcb_window_t root = (xcb_window_t)RootWindow(context->display, context->screen);
        xcb_get_image_reply_t *image = draw_glyph(connection, root, font->fid, character, glyph, box);
        bits = convert_bitmap(xcb.xcb_get_setup(connection), image, box);
        free(image);
        if (!bits)
            glx_fail(context->display, X_GLXUseXFont, BadAlloc, font->fid);
    }
    CALL(glBitmap)(bits ? width : 0, bits ? height : 0, -glyph->lbearing, glyph->descent, glyph->width, 0, bits);
    memory_free(bits);
}

static void reset_unpacking(void)
{
    static const GLenum zeroed[] = {GL_UNPACK_LSB_FIRST, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS,
                                    GL_UNPACK_SKIP_PIXELS};
    for (size_t i = 0; i < ARRAY_LENGTH(zeroed); i++)
        CALL(glPixelStorei)(zeroed[i], 0);
    CALL(glPixelStorei)(GL_UNPACK_ALIGNMENT, 1);
    ((PFNGLBINDBUFFERPROC)driver_get_function("glBindBuffer"))(GL_PIXEL_UNPACK_BUFFER, 0);
}

void glXUseXFont(Font font, int first, int count, int list)
{
    struct glx_context *context = glx_current_context();
    if (!glXGetCurrentDisplay())
        return;
    GLint open_list = 0;
    if (context->base.request.api == API_COMPATIBILITY)
        CALL(glGetIntegerv)(GL_LIST_INDEX, &open_list);
    if (context->base.request.api != API_COMPATIBILITY || open_list) {
        glx_fail(context->display, X_GLXUseXFont, GLX_ERROR(GLXBadContextState), font);
        return;
    }
    XFontStruct *metrics = xlib.XQueryFont(context->display, font);
    if (!metrics) {
        glx_fail(context->display, X_GLXUseXFont, BadFont, font);
        return;
    }
    CALL(glPushClientAttrib)(GL_CLIENT_PIXEL_STORE_BIT);
    reset_unpacking();
    for (int i = 0; i < count; i++) {
        CALL(glNewList)((GLuint)list + (GLuint)i, GL_COMPILE);
        compile_glyph(context, metrics, (unsigned)first + (unsigned)i);
        CALL(glEndList)();
    }
    CALL(glPopClientAttrib)();
    xlib.XFreeFontInfo(NULL, metrics, 1);
}
