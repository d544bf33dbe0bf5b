/* Conversions between stored formats, as generated code. A field is a channel's place and type in a lane's words, so
 * the same pieces serve the program's own pixels. */
#pragma once

#include "format/codec.h"

/* Fewer pixels than this are over too soon to repay compiling, even if many are alike. */
#define CONVERSION_MIN_PIXELS 1024

struct format_field field_at(unsigned first_bit, unsigned bits, enum format_type type);
uint32_t field_largest_code(struct format_field field);
ir_value field_extract(struct ir_builder *b, struct format_field field, const ir_value words[4]);
/* Into words whose field is zero. */
void field_insert(struct ir_builder *b, struct format_field field, ir_value code, ir_value words[4]);
/* `type` is IR_F32 or IR_F64. */
ir_value field_decode_real(struct ir_builder *b, struct format_field field, ir_value code, enum ir_type type);
/* The bits above the field's may be anything. */
ir_value field_encode_real(struct ir_builder *b, struct format_field field, ir_value value);

void convert_clear_words(struct ir_builder *b, ir_value words[4]);

struct depth_stencil_fields {
    struct format_field depth, stencil; /* either may have no bits */
    bool stored;
    unsigned size; /* if stored */
};

struct depth_stencil_fields convert_stored_fields(enum format format);
/* What is not copied to a stored texel comes from this batch's target block. */
void convert_depth_stencil(struct ir_builder *b, struct depth_stencil_fields from, struct depth_stencil_fields to,
                           bool depth, bool stencil, ir_value words[4]);

/* These clamp integers to what the other signedness can hold: in a routine, and in C. */
void convert_sign(struct ir_builder *b, enum format_type from, enum format_type to, ir_value color[4]);
void convert_color_signs(union color *colors, int count, bool to_signed);

/* Turns the words of one stored format into those of another. */
void convert_texels(struct ir_builder *b, enum format source, enum format target, bool depth, bool stencil,
                    ir_value words[4]);
