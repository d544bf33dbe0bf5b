/* Stained glass by dual-source blending. One output is the light that the glass adds, and the other is how much of each
 * colour it lets through, which a single alpha could not say. */
#include "common/example.h"

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    canvas_filter("#version 330\n"
                  "out vec4 color;\n"
                  "void main() {\n"
                  "    ivec2 cell = ivec2(gl_FragCoord.xy) / 30;\n"
                  "    color = vec4(vec3((cell.x + cell.y) % 2 == 0 ? 1.0 : 0.75), 1.0);\n"
                  "}\n");
    canvas_fill();

    canvas_filter("#version 330\n"
                  "uniform vec2 centre;\n"
                  "uniform vec3 tint;\n"
                  "layout(location = 0, index = 0) out vec4 added;\n"
                  "layout(location = 0, index = 1) out vec4 passed;\n"
                  "void main() {\n"
                  "    vec2 at = gl_FragCoord.xy - centre;\n"
                  "    float inside = clamp(90.0 - length(at), 0.0, 1.0), rim = smoothstep(78.0, 90.0, length(at));\n"
                  "    float glint = exp(-0.004 * dot(at - vec2(-40.0, 45.0), at - vec2(-40.0, 45.0)));\n"
                  "    added = vec4(0.7 * glint * inside);\n"
                  "    passed = vec4(mix(vec3(1.0), tint * (1.0 - 0.6 * rim), inside), 1.0);\n"
                  "}\n");
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_SRC1_COLOR);
    static const float panes[3][5] = {{180, 165, 0.1f, 0.8f, 1}, {300, 165, 1, 0.2f, 0.7f}, {240, 100, 1, 0.9f, 0.1f}};
    for (int i = 0; i < COUNT(panes); i++) {
        glUniform2fv(canvas_uniform("centre"), 1, panes[i]);
        glUniform3fv(canvas_uniform("tint"), 1, panes[i] + 2);
        canvas_fill();
    }

    CHECK(example_pixel_is(250, 75, 255, 230, 26));
    CHECK(example_pixel_is(165, 95, 26, 184, 26));
}
