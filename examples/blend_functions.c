/* Every pair of blend factors: the source's across, the destination's up. Each is checked against the formula. */
#include "common/example.h"

/* Each factor is followed by one minus itself. */
static const GLenum factors[] = {
    GL_ZERO,
    GL_ONE,
    GL_SRC_COLOR,
    GL_ONE_MINUS_SRC_COLOR,
    GL_DST_COLOR,
    GL_ONE_MINUS_DST_COLOR,
    GL_SRC_ALPHA,
    GL_ONE_MINUS_SRC_ALPHA,
    GL_DST_ALPHA,
    GL_ONE_MINUS_DST_ALPHA,
    GL_CONSTANT_COLOR,
    GL_ONE_MINUS_CONSTANT_COLOR,
    GL_CONSTANT_ALPHA,
    GL_ONE_MINUS_CONSTANT_ALPHA,
    GL_SRC_ALPHA_SATURATE,
};

static const float source[4] = {1, 0.4f, 0.2f, 0.6f}, destination[4] = {0.2f, 0.6f, 0.8f, 0.8f},
                   constant[4] = {0.4f, 0.8f, 0.2f, 0.3f};

static float factor(int index, int channel)
{
    const float values[] = {
        0, source[channel], destination[channel], source[3], destination[3], constant[channel], constant[3]};
    if (factors[index] == GL_SRC_ALPHA_SATURATE)
        return source[3] < 1 - destination[3] ? source[3] : 1 - destination[3];
    return index % 2 ? 1 - values[index / 2] : values[index / 2];
}

static int expected(int column, int row, int channel)
{
    float sum = source[channel] * factor(column, channel) + destination[channel] * factor(row, channel);
    return sum > 1 ? 255 : (int)(sum * 255);
}

void example(void)
{
    const int width = WIDTH / COUNT(factors), height = HEIGHT / COUNT(factors);
    canvas_open(WIDTH, HEIGHT);
    example_clear();
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
    glBlendColor(constant[0], constant[1], constant[2], constant[3]);
    glEnable(GL_BLEND);
    for (int row = 0; row < COUNT(factors); row++) {
        for (int column = 0; column < COUNT(factors); column++) {
            int x = column * width, y = row * height;
            glBlendFunc(GL_ONE, GL_ZERO);
            glColor4fv(destination);
            glRecti(x + 1, y + 1, x + width - 1, y + height - 1);
            glBlendFunc(factors[column], factors[row]);
            glColor4fv(source);
            glRecti(x + 3, y + 1, x + width - 1, y + height - 1);
            CHECK(example_pixel_is(x + 9, y + 9, expected(column, row, 0), expected(column, row, 1),
                                   expected(column, row, 2)));
        }
    }
}
