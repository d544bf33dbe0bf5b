/* What the files of the x86 back end share. Most functions are the members of a machine_selector. */
#pragma once

#include "jit/machine/lower.h"
#include "jit/x86/encoder.h"

#define X86_SCRATCH RBX
#define X86_CALLEE RAX

#define X(name) MACHINE_SELECTOR_TYPE(name) x86_##name;
MACHINE_SELECTOR_FUNCTIONS(X)
X(plan)
X(extract_all)
X(gather_lanes)
X(mask_from_bits)
#undef X

extern const struct machine_writer x86_writer;

static inline bool is_avx512(const struct lowering *l)
{
    return l->length == X86_ZMM;
}

/* The low `size` bytes of each lane, side by side. */
machine_value x86_pack(struct lowering *l, machine_value x, unsigned size);
/* Brings a quad of a vector or a mask to the first place. */
machine_value x86_quad(struct lowering *l, machine_value x, unsigned quad);
/* The lanes of the first quad. */
void x86_extract_words(struct lowering *l, machine_value vector, machine_value words[4]);
