/* The kinds of report that KILN_DEBUG's checks make, under the names by which KILN_IGNORE turns them off. A kind's
 * place in the list gives its ID in KHR_debug, so new ones go at the end. */
#pragma once

#define REPORT_LIST(REPORT)                          \
    REPORT(INCOMPLETE_TEXTURE, "incomplete-texture") \
    REPORT(BLANK_TEXTURE, "blank-texture")           \
    REPORT(FEEDBACK_LOOP, "feedback-loop")           \
    REPORT(INDEX_RANGE, "index-range")               \
    REPORT(VERTEX_RANGE, "vertex-range")             \
    REPORT(QUERY, "query")                           \
    REPORT(PARAMETER, "parameter")                   \
    REPORT(PIXEL_FORMAT, "pixel-format")             \
    REPORT(INTERNAL_FORMAT, "internal-format")       \
    REPORT(ARRAY_FORMAT, "array-format")             \
    REPORT(MAPPED_BUFFER, "mapped-buffer")           \
    REPORT(BACK_BUFFER, "back-buffer")               \
    REPORT(NO_VERTEX_ARRAY, "no-vertex-array")       \
    REPORT(ATTACHED_LEVEL, "attached-level")         \
    REPORT(SHADER_SOURCE, "shader-source")           \
    REPORT(MEMORY_BARRIER, "memory-barrier")         \
    REPORT(SHARED_MEMORY, "shared-memory")           \
    REPORT(NAN, "nan")

#define REPORT_KIND(kind, name) REPORT_##kind,
enum report_kind { REPORT_LIST(REPORT_KIND) REPORT_KIND_COUNT };

#define REPORT_NAME(kind, name) name,
#define REPORT_NAME_SIZE 20
