/* The same spokes with 1, 2, 4, 8 and 16 samples, magnified. n samples give an edge n + 1 shades. */
#include "common/example.h"

#define ZOOM 3
#define PANEL_WIDTH (WIDTH / 5 / ZOOM)
#define PANEL_HEIGHT (HEIGHT / ZOOM)

static void draw_spokes(void)
{
    glBegin(GL_TRIANGLES);
    for (int spoke = 0; spoke < 7; spoke++) {
        float angle = 0.02f + 0.225f * (float)spoke * (float)spoke / 7;
        glVertex2f(2, 2);
        glVertex2f(2 + 200 * sine(angle), 2 + 200 * cosine(angle));
        glVertex2f(2 + 200 * sine(angle * 1.15f + 0.02f), 2 + 200 * cosine(angle * 1.15f + 0.02f));
    }
    glEnd();
}

static int count_shades(void)
{
    uint8_t pixels[PANEL_WIDTH * PANEL_HEIGHT];
    bool seen[256] = {false};
    int count = 0;
    glReadPixels(0, 0, PANEL_WIDTH, PANEL_HEIGHT, GL_RED, GL_UNSIGNED_BYTE, pixels);
    for (int i = 0; i < COUNT(pixels); i++) {
        count += !seen[pixels[i]];
        seen[pixels[i]] = true;
    }
    return count;
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint resolved = canvas_renderbuffers(GL_RGBA8, PANEL_WIDTH, PANEL_HEIGHT, 1);
    glViewport(0, 0, PANEL_WIDTH, PANEL_HEIGHT);
    glOrtho(0, (double)WIDTH / 5 / ZOOM, 0, (double)HEIGHT / ZOOM, -1, 1);
    glColor3f(1, 0.85f, 0.5f);
    for (int panel = 0; panel < 5; panel++) {
        int samples = 1 << panel, left = panel * PANEL_WIDTH * ZOOM;
        canvas_renderbuffers(GL_RGBA8, PANEL_WIDTH, PANEL_HEIGHT, samples);
        example_clear();
        draw_spokes();
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, PANEL_WIDTH, PANEL_HEIGHT, 0, 0, PANEL_WIDTH, PANEL_HEIGHT, GL_COLOR_BUFFER_BIT,
                          GL_NEAREST);

        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
        CHECK(count_shades() == samples + 1);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
        glBlitFramebuffer(0, 0, PANEL_WIDTH, PANEL_HEIGHT, left, 0, left + PANEL_WIDTH * ZOOM, HEIGHT,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}
