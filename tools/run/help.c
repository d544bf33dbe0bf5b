#include <stdio.h>
#include <string.h>

#include "run.h"
#include "util/options/option_list.h"

#define INDENT 6
#define WIDTH 80

static void print_wrapped(const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        if (length > WIDTH - INDENT)
            length = (size_t)((const char *)memrchr(text, ' ', WIDTH - INDENT + 1) - text);
        printf("%*s%.*s\n", INDENT, "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

#define PRINT_FLAG(name, spelling, argument, description)             \
    printf("  --%s%s%s\n", spelling, *argument ? " " : "", argument); \
    print_wrapped(description);
#define PRINT_OPTION(name, variable, form, description) \
    printf("  %s=%s  (%s)\n", variable, form, #name);   \
    print_wrapped(description);

void run_print_help(void)
{
    puts("Usage: kiln-run [FLAG]... PROGRAM [ARGUMENT]...\n"
         "Runs an OpenGL program on Kiln, a driver that renders on the CPU.\n\nFlags:");
    FLAG_LIST(PRINT_FLAG)
    puts("\nEnvironment variables, each with its name in drirc files:");
    OPTION_LIST(PRINT_OPTION)
    puts("\nThe exit status is the program's; or 125 if kiln-run fails, 126 if the program\n"
         "cannot be run, and 127 if it is not found. A picture that differs or is missing\n"
         "turns 0 into 1.");
}
