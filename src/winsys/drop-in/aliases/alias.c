/* A library with another of a drop-in's names, and nothing in it but its need for that drop-in. It does a symbolic
 * link's job where there can be none: in a wheel, and in a running process, where only what is loaded already can
 * answer to a name that is not on the loader's path. */
void ANY_FUNCTION(void);

__attribute__((used)) static void (*const need)(void) = ANY_FUNCTION;
