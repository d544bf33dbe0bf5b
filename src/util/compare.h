/* The eight comparisons of depth, stencil, alpha and shadow tests, in GL's order: bits for less, equal and greater. */
#pragma once

enum compare {
    COMPARE_NEVER,
    COMPARE_LESS,
    COMPARE_EQUAL,
    COMPARE_LESS_EQUAL,
    COMPARE_GREATER,
    COMPARE_NOT_EQUAL,
    COMPARE_GREATER_EQUAL,
    COMPARE_ALWAYS,
};
