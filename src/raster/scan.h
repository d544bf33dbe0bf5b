/* Tests a convex region's edges on the pixels of a tile, and lists the blocks or the quads that it covers.
 *
 * This is part of coverage.c. The counts of edges and samples are constants wherever it is inlined. */
#pragma once

#include "raster/bounds_lanes.h"
#include "raster/tile.h"

/* A vector is this part of a block, or of a window of 4x4 quads. */
#define PARTS (16 / LANES)

/* Sample s of the tile's pixel (x, y) is inside where a * x + b * y + c[s] is not negative. The sum may wrap on the
 * way, so long as its value fits near the bounds. */
struct tile_edge {
    uint32_t a, b, c[MAX_SAMPLES];
};

enum thinness { NOT_THIN, THIN_ALONG_X, THIN_ALONG_Y };

struct region {
    struct bounds bounds; /* in the tile */
    struct tile_edge edges[MAX_EDGES];
    unsigned primitive;
    enum thinness thin;
    const struct interpolants *disc;      /* of a round point */
    const struct sample_offsets *offsets; /* with that */
};

static ALWAYS_INLINE uints edge_at(const struct tile_edge *edge, ints x, ints y)
{
    return (uints)x * edge->a + (uints)y * edge->b;
}

/* Blocks */

static ALWAYS_INLINE uint64_t lines_between(int32_t first, int32_t end)
{
    return UINT64_MAX >> (TILE_SIZE - (end - first)) << first;
}

/* The lanes of the block at `start` whose column, or row, is one of the tile's `lines`. */
static ALWAYS_INLINE uint32_t lanes_in_columns(uint64_t lines, int32_t start)
{
    static const uint16_t lanes[16] = {0,      0x0505, 0x0a0a, 0x0f0f, 0x5050, 0x5555, 0x5a5a, 0x5f5f,
                                       0xa0a0, 0xa5a5, 0xaaaa, 0xafaf, 0xf0f0, 0xf5f5, 0xfafa, 0xffff};
    return lanes[lines >> start & 0xf];
}

static ALWAYS_INLINE uint32_t lanes_in_rows(uint64_t lines, int32_t start)
{
    static const uint16_t lanes[16] = {0,      0x0033, 0x00cc, 0x00ff, 0x3300, 0x3333, 0x33cc, 0x33ff,
                                       0xcc00, 0xcc33, 0xcccc, 0xccff, 0xff00, 0xff33, 0xffcc, 0xffff};
    return lanes[lines >> start & 0xf];
}

static ALWAYS_INLINE ints block_lane_x(unsigned part)
{
    ints lane = LANE_NUMBERS + (int32_t)part * LANES;
    return (lane & 1) | (lane >> 1 & 2);
}

static ALWAYS_INLINE ints block_lane_y(unsigned part)
{
    ints lane = LANE_NUMBERS + (int32_t)part * LANES;
    return (lane >> 1 & 1) | (lane >> 2 & 2);
}

/* Negative where the sample is outside a round point. */
static ints outside_disc(const struct interpolants *disc, const struct sample_offsets *offsets, ints x, ints y,
                         unsigned sample)
{
    floats dx = __builtin_convertvector(x, floats) + ((float)offsets->along[0][sample] / SUBPIXELS - disc->x);
    floats dy = __builtin_convertvector(y, floats) + ((float)offsets->along[1][sample] / SUBPIXELS - disc->y);
    return (ints)(disc->radius * disc->radius - (dx * dx + dy * dy));
}

/* `values` are the edge functions at the block's pixels, without their constant terms. Returns the pixels that have a
 * sample; with several samples, `bits` gets those of each pixel. */
static ALWAYS_INLINE uint32_t test_block(const struct region *region, const struct block_item *block,
                                         uints values[PARTS][MAX_EDGES], unsigned edge_count, unsigned samples,
                                         uint32_t *bits)
{
    uint32_t mask = 0;
    for (unsigned part = 0; part < PARTS; part++) {
        uints inside = {0}, all_outside = ~inside;
        for (unsigned s = 0; s < samples; s++) {
            uints outside = {0};
            for (unsigned e = 0; e < edge_count; e++)
                outside |= values[part][e] + region->edges[e].c[s];
            if (samples > 1 && UNLIKELY(region->disc))
                outside |= (uints)outside_disc(region->disc, region->offsets, block_lane_x(part) + (int32_t)block->x,
                                               block_lane_y(part) + (int32_t)block->y, s);
            all_outside &= outside;
            inside |= ~outside >> 31 << s;
        }
        mask |= lanes_signs((ints)all_outside) << part * LANES;
        if (samples > 1)
            *(ints *)&bits[part * LANES] =
                (ints)inside & -(lanes_all((int32_t)(block->mask >> part * LANES)) >> LANE_NUMBERS & 1);
    }
    return block->mask & ~mask;
}

static ALWAYS_INLINE void scan_blocks(struct tile_worker *worker, const struct region *region, unsigned edge_count,
                                      unsigned samples)
{
    struct bounds bounds = region->bounds;
    uint64_t columns = lines_between(bounds.left, bounds.right), rows = lines_between(bounds.bottom, bounds.top);
    int32_t left = bounds.left & -4, bottom = bounds.bottom & -4;
    uint32_t count = worker->item_count, primitive = region->primitive * (uint32_t)sizeof(struct interpolants);

    uints row_values[PARTS][MAX_EDGES], values[PARTS][MAX_EDGES];
    for (unsigned i = 0; i < PARTS * edge_count; i++)
        row_values[i % PARTS][i / PARTS] =
            edge_at(&region->edges[i / PARTS], block_lane_x(i % PARTS) + left, block_lane_y(i % PARTS) + bottom);
    for (int32_t y = bottom; y < bounds.top; y += 4) {
        uint32_t in_rows = lanes_in_rows(rows, y);
        for (unsigned i = 0; i < PARTS * edge_count; i++) {
            values[i % PARTS][i / PARTS] = row_values[i % PARTS][i / PARTS];
            row_values[i % PARTS][i / PARTS] += region->edges[i / PARTS].b * 4;
        }
        for (int32_t x = left; x < bounds.right; x += 4) {
            struct block_item block = {primitive, (uint32_t)x, (uint32_t)y, in_rows & lanes_in_columns(columns, x)};
            block.mask =
                test_block(region, &block, values, edge_count, samples, &worker->sample_bits[count * IR_LANES]);
            worker->blocks[count] = block;
            count += block.mask != 0;
            for (unsigned i = 0; i < PARTS * edge_count; i++)
                values[i % PARTS][i / PARTS] += region->edges[i / PARTS].a * 4;
        }
    }
    worker->item_count = count;
}

/* The same for a large region with one sample. Here a lane is a block of a row, and only the blocks that an edge
 * crosses have their pixels tested. The region is convex, so those that it may touch lie side by side. */
static ALWAYS_INLINE void scan_block_rows(struct tile_worker *worker, const struct region *region, unsigned edge_count)
{
    enum { ROW = TILE_SIZE / 4, ITEMS = sizeof(uints) / sizeof(struct block_item) };
    struct bounds bounds = region->bounds;
    uint64_t columns = lines_between(bounds.left, bounds.right), rows = lines_between(bounds.bottom, bounds.top);
    int32_t left = bounds.left & -4, width = DIVIDE_UP(bounds.right - left, 4);
    uint32_t count = worker->item_count, primitive = region->primitive * (uint32_t)sizeof(struct interpolants);
    struct block_item plain[ROW + ITEMS] = {0};
    for (int32_t i = 0, x = left; i < width; i++, x += 4)
        plain[i] = (struct block_item){primitive, (uint32_t)x, 0, lanes_in_columns(columns, x)};

    uints least[PARTS][MAX_EDGES], in_block[PARTS][MAX_EDGES];
    uint32_t spreads[MAX_EDGES];
    for (unsigned e = 0; e < edge_count; e++) {
        const struct tile_edge *edge = &region->edges[e];
        uint32_t fall = 3u * (uint32_t)MIN((int32_t)edge->a, 0) + 3u * (uint32_t)MIN((int32_t)edge->b, 0);
        spreads[e] = 3 * (edge->a + edge->b) - 2 * fall;
        for (unsigned part = 0; part < PARTS; part++) {
            ints x = (LANE_NUMBERS + (int32_t)part * LANES) * 4 + left;
            least[part][e] = edge_at(edge, x, lanes_all(bounds.bottom & -4)) + (edge->c[0] + fall);
            in_block[part][e] = edge_at(edge, block_lane_x(part), block_lane_y(part));
        }
    }

    for (int32_t y = bounds.bottom & -4; y < bounds.top; y += 4) {
        uint32_t touched = BIT(width) - 1, crossed = 0;
        for (unsigned part = 0; part < PARTS; part++) {
            uints any_least = {0}, any_greatest = {0};
            for (unsigned e = 0; e < edge_count; e++) {
                any_least |= least[part][e];
                any_greatest |= least[part][e] + spreads[e];
                least[part][e] += region->edges[e].b * 4;
            }
            crossed |= lanes_signs((ints)any_least) << part * LANES;
            touched &= ~(lanes_signs((ints)any_greatest) << part * LANES);
        }
        if (!touched)
            continue;
        unsigned first = (unsigned)__builtin_ctz(touched), length = (unsigned)__builtin_popcount(touched);
        struct block_item *items = &worker->blocks[count];
        uints row = (uints)(((LANE_NUMBERS & 3) == 2) & y);
        uints kept = (uints)((LANE_NUMBERS & 3) != 3) | lanes_in_rows(rows, y);
        for (unsigned i = 0; i < length; i += ITEMS)
            *(uints *)&items[i] = (*(const uints *)&plain[first + i] | row) & kept;
        for_each_bit (i, crossed & touched) {
            uint32_t outside = 0, x = (uint32_t)left + 4 * (uint32_t)i;
            for (unsigned part = 0; part < PARTS; part++) {
                uints any = {0};
                for (unsigned e = 0; e < edge_count; e++) {
                    const struct tile_edge *edge = &region->edges[e];
                    any |= in_block[part][e] + (edge->a * x + edge->b * (uint32_t)y + edge->c[0]);
                }
                outside |= lanes_signs((ints)any) << part * LANES;
            }
            items[i - first].mask = plain[i].mask & lanes_in_rows(rows, y) & ~outside;
        }
        count += length;
    }
    worker->item_count = count;
}

/* Quads. Here a lane is a whole quad, and each vector tests one sample of one of its pixels. */

/* A region for each lane. */
struct region_lanes {
    struct bounds_lanes bounds;
    uints a[MAX_EDGES], b[MAX_EDGES], c[MAX_EDGES][QUAD_MAX_SAMPLES];
    ints primitive;
};

/* The coverage bits of the quad's first or second column or row, where that is between the bounds. */
static ALWAYS_INLINE ints quad_bits_between(ints start, ints low, ints high, int32_t first_bits)
{
    return ((start >= low) & (start < high) & first_bits) | ((start < high - 1) & (~first_bits & QUAD_COVERAGE));
}

/* The list's word for the quad at (x, y). */
static ALWAYS_INLINE ints test_quads(const struct region_lanes *region, ints x, ints y, unsigned edge_count,
                                     unsigned samples)
{
    uints values[MAX_EDGES], missed = {0};
    for (unsigned e = 0; e < edge_count; e++)
        values[e] = (uints)x * region->a[e] + (uints)y * region->b[e];
#pragma GCC unroll 16
    for (unsigned i = 0; i < 4 * samples; i++) {
        unsigned pixel = i % 4, s = i / 4, bit = pixel * QUAD_MAX_SAMPLES + s;
        uints outside = {0};
        for (unsigned e = 0; e < edge_count; e++)
            outside |= values[e] + region->c[e][s] + (region->a[e] & -(pixel & 1)) + (region->b[e] & -(pixel >> 1));
        missed |= outside >> (31 - bit) & BIT(bit);
    }
    const struct bounds_lanes *bounds = &region->bounds;
    ints coverage = (ints)(missed ^ (BIT(samples) - 1) * 0x1111) &
                    quad_bits_between(x, bounds->left, bounds->right, 0x0f0f) &
                    quad_bits_between(y, bounds->bottom, bounds->top, 0x00ff);
    return coverage | x << (QUAD_X_SHIFT - 1) | y << (QUAD_Y_SHIFT - 1) |
           (ints)((uints)region->primitive << QUAD_PRIMITIVE_SHIFT);
}

static ALWAYS_INLINE uint32_t list_quads(uint32_t *list, ints quads)
{
    return lanes_compress(list, quads, lanes_signs(-(quads & QUAD_COVERAGE)));
}

static ALWAYS_INLINE struct region_lanes in_every_lane(const struct region *region, unsigned edge_count,
                                                       unsigned samples)
{
    struct bounds bounds = region->bounds;
    struct region_lanes all;
    all.bounds = (struct bounds_lanes){lanes_all(bounds.left), lanes_all(bounds.bottom), lanes_all(bounds.right),
                                       lanes_all(bounds.top)};
    all.primitive = lanes_all((int32_t)region->primitive);
    for (unsigned e = 0; e < edge_count; e++) {
        all.a[e] = (uints){0} + region->edges[e].a;
        all.b[e] = (uints){0} + region->edges[e].b;
        for (unsigned s = 0; s < samples; s++)
            all.c[e][s] = (uints){0} + region->edges[e].c[s];
    }
    return all;
}

/* One region, in windows of 8x8 pixels that may start at any quad. */
static ALWAYS_INLINE void scan_quads(struct tile_worker *worker, const struct region *region, unsigned edge_count,
                                     unsigned samples)
{
    struct bounds bounds = region->bounds;
    struct region_lanes all = in_every_lane(region, edge_count, samples);
    uint32_t count = worker->item_count;
    int32_t left = bounds.left & -2, x = left, y = bounds.bottom & -2;
    do {
        count += list_quads(&worker->quads[count], test_quads(&all, (LANE_NUMBERS & 3) * 2 + x,
                                                              (LANE_NUMBERS >> 2) * 2 + y, edge_count, samples));
        bool ends_row = x + 8 >= bounds.right;
        x = ends_row ? left : x + 8;
        y += ends_row ? LANES / 2 : 0;
    } while (y < bounds.top);
    worker->item_count = count;
}

/* Narrows the pixels from `low` to `high` across a thin region, to those that an edge may let in, in the quads at
 * `along`. Floats are good enough, since the quads that are left get the exact test. */
static ALWAYS_INLINE void narrow_across(const struct region *region, const struct tile_edge *edge, unsigned samples,
                                        ints along, floats *low, floats *high)
{
    const float slack = 1.0f / 64;
    bool in_x = region->thin == THIN_ALONG_X;
    int32_t step = (int32_t)(in_x ? edge->a : edge->b), slope = (int32_t)(in_x ? edge->b : edge->a), best = 0;
    int32_t start = in_x ? region->bounds.bottom : region->bounds.left;
    if (!slope)
        return;
    for (unsigned s = 1; s < samples; s++)
        best = MAX(best, (int32_t)(edge->c[s] - edge->c[0]));
    uint32_t constant = edge->c[0] + (uint32_t)best + (uint32_t)MAX(step, 0) + (uint32_t)slope * (uint32_t)start;
    floats value = __builtin_convertvector((ints)((uints)along * (uint32_t)step + constant), floats);
    floats crossing = value * (-1 / (float)slope) + ((float)start + (slope > 0 ? 1 - slack : slack));
    floats *limit = slope > 0 ? low : high;
    *limit = (floats)lanes_select(slope > 0 ? crossing > *low : crossing < *high, (ints)crossing, (ints)*limit);
}

/* A thin region, whose bounds are mostly empty. Each lane takes one quad along it, and steps across it. */
static ALWAYS_INLINE void scan_thin(struct tile_worker *worker, const struct region *region, unsigned edge_count,
                                    unsigned samples)
{
    struct bounds bounds = region->bounds;
    bool in_x = region->thin == THIN_ALONG_X;
    int32_t first = in_x ? bounds.left : bounds.bottom, end = in_x ? bounds.right : bounds.top;
    float least = (float)(in_x ? bounds.bottom : bounds.left), most = (float)(in_x ? bounds.top : bounds.right) - 1;
    struct region_lanes all = in_every_lane(region, edge_count, samples);
    uint32_t count = worker->item_count;
    for (first &= -2; first < end; first += 2 * LANES) {
        ints along = LANE_NUMBERS * 2 + first;
        floats low = (floats){0} + least, high = (floats){0} + most;
        for (unsigned e = 0; e < edge_count; e++)
            narrow_across(region, &region->edges[e], samples, along, &low, &high);
        ints open = (low < high + 1) & (along < end);
        ints across = __builtin_convertvector((floats)((ints)low & open), ints) & -2;
        ints last = __builtin_convertvector((floats)((ints)high & open), ints) | ~open;
        for (; lanes_signs(open = across <= last); across += 2) {
            ints quads = test_quads(&all, in_x ? along : across, in_x ? across : along, edge_count, samples);
            count += list_quads(&worker->quads[count], quads & open);
        }
    }
    worker->item_count = count;
}

#define SIDE_BY_SIDE_MAX_QUADS 32

static ALWAYS_INLINE ints quads_in_bounds(const struct bounds_lanes *bounds)
{
    return (((bounds->right + 1) >> 1) - (bounds->left >> 1)) * (((bounds->top + 1) >> 1) - (bounds->bottom >> 1));
}

/* The regions of the lanes from `first` to `end` at once, each lane stepping through its own bounds. Their quads are
 * then put in the order of the lanes. `steps` is a multiple of four, and enough for each. */
static ALWAYS_INLINE void scan_side_by_side(struct tile_worker *worker, const struct region_lanes *regions,
                                            unsigned first, unsigned end, unsigned steps, unsigned edge_count,
                                            unsigned samples)
{
    uint32_t by_lane[LANES * (SIDE_BY_SIDE_MAX_QUADS + 1)];
    ints left = regions->bounds.left & -2, x = left;
    ints y = lanes_select(LANE_NUMBERS < (int32_t)end, regions->bounds.bottom & -2, lanes_all(TILE_SIZE));
    for (unsigned step = 0; step < steps; step += 4) {
        ints quads[4];
        for (unsigned i = 0; i < 4; i++) {
            quads[i] = test_quads(regions, x, y, edge_count, samples);
            ints ends_row = x + 2 >= regions->bounds.right;
            x = lanes_select(ends_row, left, x + 2);
            y += ends_row & 2;
        }
        lanes_store_records(&by_lane[step], steps * sizeof(uint32_t), quads);
    }
    *(ints *)&by_lane[LANES * steps] = lanes_all(0);
    uint32_t count = worker->item_count;
    for (unsigned i = first * steps; i < end * steps; i += LANES)
        count += list_quads(&worker->quads[count], *(const ints *)&by_lane[i]);
    worker->item_count = count;
}

#define QUAD_TURN_ONE(first) first + 1, first + 2, first + 3, first
#define QUAD_TURN_TWO(first) first + 2, first + 3, first, first + 1

static ALWAYS_INLINE ints quads_clash(ints a, ints b)
{
    return (((a ^ b) & QUAD_POSITION) == 0) & ((a & b & QUAD_COVERAGE) != 0);
}

/* Whether any batch of the list has one sample twice. */
static ALWAYS_INLINE bool scan_for_clashes(struct tile_worker *worker)
{
    ints clashes = {0};
    *(ints *)&worker->quads[worker->item_count] = clashes;
    for (uint32_t i = 0; i < worker->item_count; i += LANES) {
        ints quads = *(const ints *)&worker->quads[i];
        clashes |= quads_clash(quads, __builtin_shufflevector(quads, quads, EACH_QUAD(QUAD_TURN_ONE))) |
                   quads_clash(quads, __builtin_shufflevector(quads, quads, EACH_QUAD(QUAD_TURN_TWO)));
    }
    return lanes_signs(clashes) != 0;
}
