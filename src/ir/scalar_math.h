/* Transcendental functions for C code, whose results do not vary with the C library. */
#pragma once

double scalar_sin(double x);
double scalar_cos(double x);
double scalar_pow(double x, double y);
