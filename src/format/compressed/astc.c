/* ASTC, low dynamic range. A block has a grid of weights that grows down from its top bit, a header at the bottom, and
 * end points in the room between. The grid is stretched over the texels, and a hash divides them into partitions. */
#include "format/compressed/astc.h"

#define VOID_EXTENT_MODE 0x1fc
#define MAX_WEIGHTS 64
#define MAX_COLOR_VALUES 18
#define MAX_GRID_WIDTH 12
#define NO_CHANNEL 4

static const struct rgba error_color = {{255, 0, 255, 255}};

struct layout {
    unsigned grid[2], planes;
    struct astc_range weight_range;
    unsigned partitions, seed, modes[4];
    unsigned second_plane_channel;
    unsigned colors_start, colors_end;
};

static void set_grid(struct layout *layout, unsigned width, unsigned height)
{
    layout->grid[0] = width;
    layout->grid[1] = height;
}

static bool read_block_mode(unsigned mode, struct layout *layout)
{
    unsigned a = mode >> 5 & 3, b = mode >> 7 & 3, range = (mode >> 4 & 1) | (mode & 3 ? mode : mode >> 2) % 4 << 1;
    unsigned flags = mode >> 9;
    if (mode & 3) {
        switch (mode >> 2 & 3) {
        case 0: set_grid(layout, b + 4, a + 2); break;
        case 1: set_grid(layout, b + 8, a + 2); break;
        case 2: set_grid(layout, a + 2, b + 8); break;
        default: set_grid(layout, b < 2 ? a + 2 : b, b < 2 ? b + 6 : a + 2); break;
        }
    } else {
        switch (b) {
        case 0: set_grid(layout, 12, a + 2); break;
        case 1: set_grid(layout, a + 2, 12); break;
        case 2:
            set_grid(layout, a + 6, flags + 6);
            flags = 0;
            break;
        default: set_grid(layout, a ? 10 : 6, a ? 6 : 10); break;
        }
        if (range < 2 || (b == 3 && a > 1))
            return false;
    }
    layout->planes = 1 + (flags >> 1);
    layout->weight_range = astc_range(range - 2 + 6 * (flags & 1));
    return true;
}

static unsigned weight_count(const struct layout *layout)
{
    return layout->grid[0] * layout->grid[1] * layout->planes;
}

/* What does not fit in the header is just below the weights. */
static void read_color_modes(block_bits block, struct layout *layout)
{
    unsigned count = layout->partitions, selector = count > 1 ? bits_at(block, 23, 2) : 0;
    layout->seed = bits_at(block, 13, 10);
    layout->colors_start = count > 1 ? 29 : 17;
    unsigned fields = bits_at(block, layout->colors_start - 4, 4);
    if (selector) {
        layout->colors_end -= 3 * count - 4;
        fields |= bits_at(block, layout->colors_end, 3 * count - 4) << 4;
    }
    for (unsigned i = 0; i < count; i++)
        layout->modes[i] =
            selector ? (selector - 1 + (fields >> i & 1)) << 2 | (fields >> (count + 2 * i) & 3) : fields;
    layout->second_plane_channel = NO_CHANNEL;
    if (layout->planes > 1) {
        layout->colors_end -= 2;
        layout->second_plane_channel = bits_at(block, layout->colors_end, 2);
    }
}

static bool read_layout(block_bits block, unsigned width, unsigned height, struct layout *layout)
{
    if (!read_block_mode(bits_at(block, 0, 11), layout))
        return false;
    unsigned weight_bits = astc_sequence_size(layout->weight_range, weight_count(layout));
    layout->partitions = bits_at(block, 11, 2) + 1;
    if (layout->grid[0] > width || layout->grid[1] > height || weight_count(layout) > MAX_WEIGHTS || weight_bits < 24 ||
        weight_bits > 96 || (layout->partitions == 4 && layout->planes > 1))
        return false;
    layout->colors_end = 128 - weight_bits;
    read_color_modes(block, layout);
    return true;
}

static unsigned values_of_mode(unsigned mode)
{
    return 2 * (mode / 4 + 1);
}

/* End points use the largest range that fits. Returns a bit for each partition that has valid ones. */
static unsigned read_end_points(block_bits block, const struct layout *layout, struct rgba ends[4][2])
{
    unsigned count = 0, range = ASTC_LARGEST_RANGE, valid = 0;
    for (unsigned i = 0; i < layout->partitions; i++)
        count += values_of_mode(layout->modes[i]);
    while (layout->colors_start + astc_sequence_size(astc_range(range), count) > layout->colors_end) {
        if (--range < ASTC_SMALLEST_COLOR_RANGE)
            return 0;
    }
    if (count > MAX_COLOR_VALUES)
        return 0;
    uint8_t values[MAX_COLOR_VALUES], *next = values;
    astc_read_colors(block >> layout->colors_start, astc_range(range), count, values);
    for (unsigned i = 0; i < layout->partitions; next += values_of_mode(layout->modes[i++]))
        valid |= astc_end_points(layout->modes[i], next, ends[i]) ? BIT(i) : 0;
    return valid;
}

static uint64_t reverse_bits(uint64_t bits)
{
    bits = (bits & 0x5555555555555555) << 1 | (bits >> 1 & 0x5555555555555555);
    bits = (bits & 0x3333333333333333) << 2 | (bits >> 2 & 0x3333333333333333);
    return __builtin_bswap64((bits & 0x0f0f0f0f0f0f0f0f) << 4 | (bits >> 4 & 0x0f0f0f0f0f0f0f0f));
}

/* Each partition has a ramp that wraps round, and a texel belongs to the one that is highest there. */
struct ramp {
    unsigned start, slope[2];
};

static void make_ramps(const struct layout *layout, bool small_block, struct ramp ramps[4])
{
    uint32_t hash = layout->seed + (layout->partitions - 1) * 1024;
    hash = (hash ^ hash >> 15) * 0xeede0891u;
    hash = (hash ^ hash >> 5) * 0x10001u;
    hash ^= hash >> 7;
    hash ^= hash >> 3;
    hash ^= hash << 6;
    hash ^= hash >> 17;
    const unsigned shifts[2] = {layout->partitions == 3 ? 6 : 5, layout->seed & 2 ? 4 : 5};
    for (unsigned i = 0; i < 4; i++) {
        ramps[i].start = hash >> (14 - 4 * i);
        for (unsigned axis = 0; axis < 2; axis++) {
            unsigned root = hash >> (8 * i + 4 * axis) & 15;
            ramps[i].slope[axis] = root * root >> shifts[(layout->seed ^ axis) & 1] << small_block;
        }
    }
}

static unsigned partition_at(const struct ramp *ramps, unsigned count, unsigned x, unsigned y)
{
    unsigned best = 0, highest = 0;
    for (unsigned i = 0; i < count; i++) {
        unsigned level = (ramps[i].start + ramps[i].slope[0] * x + ramps[i].slope[1] * y) % 64;
        best = level > highest ? i : best;
        highest = MAX(highest, level);
    }
    return best;
}

/* Where each texel along an axis lies in the grid, in sixteenths. */
static void place_in_grid(unsigned texels, unsigned grid, uint8_t places[MAX_GRID_WIDTH])
{
    unsigned step = (1024 + texels / 2) / (texels - 1);
    for (unsigned i = 0; i < MAX_GRID_WIDTH; i++)
        places[i] = (step * i * (grid - 1) + 32) >> 6;
}

static unsigned weight_at(const struct layout *layout, const uint8_t *weights, unsigned u, unsigned v)
{
    size_t across = layout->planes, up = across * layout->grid[0];
    const uint8_t *near = weights + u / 16 * across + v / 16 * up;
    unsigned right = u % 16, above = v % 16, both = (right * above + 8) >> 4;
    return (near[0] * (16 - right - above + both) + near[across] * (right - both) + near[up] * (above - both) +
            near[up + across] * both + 8) >>
           4;
}

/* The top byte of a 16-bit interpolation. */
static uint8_t mix(unsigned from, unsigned to, unsigned weight, bool srgb)
{
    from = from << 8 | (srgb ? 0x80 : from);
    to = to << 8 | (srgb ? 0x80 : to);
    return (from * (64 - weight) + to * weight + 32) >> 14;
}

static struct rgba void_extent_color(block_bits block)
{
    bool bounded = false, ordered = true;
    for (unsigned first = 12; first < 64; first += 26) {
        bounded |= bits_at(block, first, 26) != BIT(26) - 1;
        ordered &= bits_at(block, first, 13) < bits_at(block, first + 13, 13);
    }
    /* Bit 9 asks for high dynamic range, and the two after it must be set. */
    if (bits_at(block, 9, 3) != 6 || (bounded && !ordered))
        return error_color;
    return (struct rgba){
        {bits_at(block, 72, 8), bits_at(block, 88, 8), bits_at(block, 104, 8), bits_at(block, 120, 8)}};
}

void astc_decode(block_bits block, unsigned width, unsigned height, bool srgb, struct rgba *texels)
{
    struct layout layout;
    struct rgba ends[4][2];
    bool constant = bits_at(block, 0, 9) == VOID_EXTENT_MODE;
    unsigned valid =
        !constant && read_layout(block, width, height, &layout) ? read_end_points(block, &layout, ends) : 0;
    if (!valid) {
        struct rgba color = constant ? void_extent_color(block) : error_color;
        for (unsigned i = 0; i < width * height; i++)
            texels[i] = color;
        return;
    }

    /* The last row and column read past the grid, with no weight. */
    uint8_t weights[MAX_WEIGHTS + 2 * (MAX_GRID_WIDTH + 1)] = {0}, columns[MAX_GRID_WIDTH], rows[MAX_GRID_WIDTH];
    block_bits reversed = (block_bits)reverse_bits((uint64_t)block) << 64 | reverse_bits((uint64_t)(block >> 64));
    astc_read_weights(reversed, layout.weight_range, weight_count(&layout), weights);
    place_in_grid(width, layout.grid[0], columns);
    place_in_grid(height, layout.grid[1], rows);
    struct ramp ramps[4];
    make_ramps(&layout, width * height < 31, ramps);

    for (unsigned y = 0; y < height; y++) {
        for (unsigned x = 0; x < width; x++, texels++) {
            unsigned partition = partition_at(ramps, layout.partitions, x, y);
            unsigned first = weight_at(&layout, weights, columns[x], rows[y]);
            *texels = error_color;
            for (unsigned i = 0; i < 4 && valid & BIT(partition); i++) {
                unsigned weight =
                    i == layout.second_plane_channel ? weight_at(&layout, weights + 1, columns[x], rows[y]) : first;
                texels->c[i] = mix(ends[partition][0].c[i], ends[partition][1].c[i], weight, srgb && i < 3);
            }
        }
    }
}
