/* <driconf> holds <device> elements, which hold <application> elements, which hold <option name= value=>. An element
 * that does not apply is skipped with all that is in it. The files are shared with other drivers, so an option that
 * Kiln does not know is no error. */
#include "util/options/drirc.h"

#include "util/options/build_config.h"

#ifdef HAVE_EXPAT

#include <dirent.h>
#include <dlfcn.h>
#include <expat.h>
#include <fcntl.h>
#include <limits.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/library.h"
#include "util/log.h"
#include "util/memory.h"

#define MAX_FILE_SIZE (16 << 20)
#define FORMAT_VERSION "1"

// clang-format off
#define EXPAT_FUNCTIONS(X)                                                                              \
    X(XML_ErrorString) X(XML_GetCurrentColumnNumber) X(XML_GetCurrentLineNumber) X(XML_GetErrorCode)    \
    X(XML_Parse) X(XML_ParserCreate) X(XML_ParserFree) X(XML_SetElementHandler) X(XML_SetUserData)
// clang-format on

struct expat {
    EXPAT_FUNCTIONS(LIBRARY_POINTER)
};

struct reader {
    struct expat expat;
    XML_Parser parser;
    const char *path, *program;
    unsigned skipped_depth;
    struct settings found;
};

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2) {
        if (!strcmp(attributes[0], name))
            return attributes[1];
    }
    return NULL;
}

static bool device_applies(const struct reader *reader, const char **attributes)
{
    const char *driver = attribute(attributes, "driver"), *version = attribute(attributes, "kiln_format");
    if ((driver && strcmp(driver, "kiln") != 0) || attribute(attributes, "kernel_driver") ||
        attribute(attributes, "device"))
        return false;
    if (!version || !strcmp(version, FORMAT_VERSION))
        return true;
    log_line("%s:%lu: this Kiln reads only kiln_format " FORMAT_VERSION "; the device is ignored", reader->path,
             reader->expat.XML_GetCurrentLineNumber(reader->parser));
    return false;
}

static bool application_applies(const char **attributes, const char *program)
{
    const char *name = attribute(attributes, "executable"), *pattern = attribute(attributes, "executable_regexp");
    if (name)
        return !strcmp(name, program);
    if (!pattern)
        return !attribute(attributes, "sha1") && !attribute(attributes, "application_name_match");
    regex_t expression;
    if (regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB) != 0)
        return false;
    bool matches = regexec(&expression, program, 0, NULL, 0) == 0;
    regfree(&expression);
    return matches;
}

static void take_option(struct reader *reader, const char **attributes)
{
    const char *name = attribute(attributes, "name"), *value = attribute(attributes, "value");
    for (enum option option = 0; name && value && option < OPTION_COUNT; option++) {
        if (strcmp(name, option_table[option].name) != 0)
            continue;
        char origin[PATH_MAX];
        snprintf(origin, sizeof(origin), "%s:%lu: %s", reader->path,
                 reader->expat.XML_GetCurrentLineNumber(reader->parser), name);
        settings_set(&reader->found, option, value, origin);
    }
}

static void start_element(void *data, const char *name, const char **attributes)
{
    struct reader *reader = data;
    if (reader->skipped_depth || !strcmp(name, "engine") ||
        (!strcmp(name, "device") && !device_applies(reader, attributes)) ||
        (!strcmp(name, "application") && !application_applies(attributes, reader->program)))
        reader->skipped_depth++;
    else if (!strcmp(name, "option"))
        take_option(reader, attributes);
}

static void end_element(void *data, UNUSED const char *name)
{
    struct reader *reader = data;
    reader->skipped_depth -= reader->skipped_depth > 0;
}

/* Editors change a file's encoding and leave its declaration, so the bytes decide. They end with an extra NUL. */
static const char *detect_encoding(const uint8_t *bytes, size_t size)
{
    if (size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff)))
        return "UTF-16BE";
    if (size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe)))
        return "UTF-16LE";
    for (size_t i = 0; i < size;) {
        uint8_t lead = bytes[i++];
        if (lead < 0x80)
            continue;
        if (lead < 0xc2 || lead > 0xf4)
            return "ISO-8859-1";
        for (int rest = 1 + (lead >= 0xe0) + (lead >= 0xf0); rest; rest--) {
            if ((bytes[i++] & 0xc0) != 0x80)
                return "ISO-8859-1";
        }
    }
    return "UTF-8";
}

static uint8_t *load_file(const char *path, size_t *size)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    struct stat status;
    uint8_t *bytes = NULL;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > MAX_FILE_SIZE)
        log_line("ignoring %s: it is not a plain file of at most %d MB", path, MAX_FILE_SIZE >> 20);
    else
        bytes = memory_alloc((size_t)status.st_size + 1);
    ssize_t count = bytes ? read(file, bytes, (size_t)status.st_size) : 0;
    *size = count > 0 ? (size_t)count : 0;
    close(file);
    return bytes;
}

static void parse_file(struct reader *reader, struct settings *settings, const uint8_t *bytes, size_t size)
{
    XML_Parser parser = reader->parser;
    reader->expat.XML_SetUserData(parser, reader);
    reader->expat.XML_SetElementHandler(parser, start_element, end_element);
    if (reader->expat.XML_Parse(parser, (const char *)bytes, (int)size, XML_TRUE) != XML_STATUS_OK) {
        log_line("%s:%lu:%lu: %s; the file is ignored", reader->path, reader->expat.XML_GetCurrentLineNumber(parser),
                 reader->expat.XML_GetCurrentColumnNumber(parser) + 1,
                 reader->expat.XML_ErrorString(reader->expat.XML_GetErrorCode(parser)));
        return;
    }
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        struct setting found = reader->found.of[option];
        if (found.value) {
            reader->found.of[option] = settings->of[option];
            settings->of[option] = found;
        }
    }
}

/* Expat does not stay loaded, or it would answer a later request for the program's own, newer copy. Where it is
 * missing, or a sandbox refuses it, other drivers' files are not worth a word. */
void drirc_read_file(struct settings *settings, const char *path, const char *program)
{
    size_t size = 0;
    uint8_t *bytes = load_file(path, &size);
    struct reader reader = {.path = path, .program = program};
    void *library = size ? library_load("libexpat.so.1", EXPAT_FUNCTIONS(LIBRARY_NAME), &reader.expat) : NULL;
    if (library && (reader.parser = reader.expat.XML_ParserCreate(detect_encoding(bytes, size)))) {
        parse_file(&reader, settings, bytes, size);
        reader.expat.XML_ParserFree(reader.parser);
    }
    if (library)
        dlclose(library);
    else if (size && memmem(bytes, size, "kiln", strlen("kiln")))
        log_line("ignoring %s: cannot load libexpat.so.1", path);
    settings_free(&reader.found);
    memory_free(bytes);
}

static int is_conf_file(const struct dirent *entry)
{
    const char *suffix = strrchr(entry->d_name, '.');
    return suffix && !strcmp(suffix, ".conf");
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static void read_file_in(struct settings *settings, const char *folder, const char *name, const char *program)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof(path), "%s/%s", folder, name) < (int)sizeof(path))
        drirc_read_file(settings, path, program);
}

static void read_folder(struct settings *settings, const char *folder, const char *program)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_conf_file, compare_names);
    for (int i = 0; i < count; i++) {
        read_file_in(settings, folder, entries[i]->d_name, program);
        free(entries[i]);
    }
    free(entries);
}

void drirc_read_all(struct settings *settings, const char *program)
{
    const char *only_folder = secure_getenv("DRIRC_CONFIGDIR"), *home = secure_getenv("HOME");
    if (only_folder) {
        read_folder(settings, only_folder, program);
    } else {
        read_folder(settings, "/usr/share/drirc.d", program);
        if (strcmp(KILN_DATADIR, "/usr/share") != 0)
            read_folder(settings, KILN_DATADIR "/drirc.d", program);
        drirc_read_file(settings, "/etc/drirc", program);
    }
    if (home)
        read_file_in(settings, home, ".drirc", program);
}

#else

void drirc_read_file(UNUSED struct settings *settings, UNUSED const char *path, UNUSED const char *program)
{
}

void drirc_read_all(UNUSED struct settings *settings, UNUSED const char *program)
{
}

#endif
