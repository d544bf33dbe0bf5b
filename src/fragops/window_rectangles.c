#include "fragops/build.h"

void fragops_test_window_rectangles(struct fragops_builder *f, ir_value x, ir_value y)
{
    struct ir_builder *b = f->b;
    ir_value inside = ir_bool(b, false);
    for (unsigned i = 0; i < f->key->window_rectangles; i++) {
        ir_value box = ir_offset(b, f->constants, ir_int(b, i * sizeof(struct rect)));
        ir_value from_left = ir_isub(b, x, fragops_constant_from(f, box, IR_I32, window_rectangles[0].x));
        ir_value from_bottom = ir_isub(b, y, fragops_constant_from(f, box, IR_I32, window_rectangles[0].y));
        ir_value across = ir_ult(b, from_left, fragops_constant_from(f, box, IR_I32, window_rectangles[0].width));
        ir_value up = ir_ult(b, from_bottom, fragops_constant_from(f, box, IR_I32, window_rectangles[0].height));
        inside = ir_or(b, inside, ir_and(b, across, up));
    }
    fragops_keep_lanes(f, f->key->keeps_inside ? inside : ir_not(b, inside), FATE_SCISSOR);
}

/* The pixel's own box: from its corner, as far right and up as no side of a rectangle crosses it. */
static struct rect cell_at(const struct window_rectangles *rectangles, struct rect area, int x, int y, bool *passes)
{
    int right = area.x + area.width, top = area.y + area.height;
    bool inside = false;
    for (unsigned i = 0; i < rectangles->count; i++) {
        struct rect box = rect_intersect(rectangles->boxes[i], area);
        int next_x = x < box.x ? box.x : box.x + box.width, next_y = y < box.y ? box.y : box.y + box.height;
        right = next_x > x ? MIN(right, next_x) : right;
        top = next_y > y ? MIN(top, next_y) : top;
        inside |= !rect_is_empty(rect_intersect(box, (struct rect){x, y, 1, 1}));
    }
    *passes = inside == (rectangles->inclusive != 0);
    return (struct rect){x, y, right - x, top - y};
}

void window_rectangles_cut(const struct window_rectangles *rectangles, struct rect area, struct window_pieces *pieces)
{
    pieces->count = 0;
    struct rect cell = area;
    for (int y = area.y; y < area.y + area.height; y += cell.height) {
        bool passes = false;
        for (int x = area.x; x < area.x + area.width; x += cell.width) {
            bool continues = passes;
            cell = cell_at(rectangles, area, x, y, &passes);
            if (passes && continues)
                pieces->items[pieces->count - 1].width += cell.width;
            else if (passes)
                pieces->items[pieces->count++] = cell;
        }
    }
}
