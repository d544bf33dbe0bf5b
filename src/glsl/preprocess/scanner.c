/* Cuts source text into preprocessing tokens. The text is first copied with every kind of line ending made \n, and with
 * byte-order marks, NULs and line continuations taken out, so that the scanner itself meets none of them. */
#include "glsl/compiler.h"
#include "util/encoding.h"

#define FIRST_BUCKET_COUNT 128

/* From TOKEN_SHIFT_LEFT_ASSIGN on. Longer ones come before their prefixes. */
static const char operators[][4] = {"<<=", ">>=", "+=", "-=", "*=", "/=", "%=", "&=", "^=", "|=", "<<",
                                    ">>",  "<=",  ">=", "==", "!=", "&&", "^^", "||", "++", "--", "##"};

static void grow_name_table(struct compiler *c)
{
    struct preprocessor *p = &c->preprocessor;
    glsl_check_memory(c);
    uint32_t count = p->bucket_count ? p->bucket_count * 4 : FIRST_BUCKET_COUNT;
    struct name **buckets = arena_new_array(&c->scratch, struct name *, count);
    for (uint32_t i = 0; i < p->bucket_count; i++) {
        for (struct name *name = p->buckets[i], *next; name; name = next) {
            next = name->next_in_bucket;
            name->next_in_bucket = buckets[name->hash & (count - 1)];
            buckets[name->hash & (count - 1)] = name;
        }
    }
    p->buckets = buckets;
    p->bucket_count = count;
}

struct name *glsl_intern(struct compiler *c, const char *text, size_t length)
{
    struct preprocessor *p = &c->preprocessor;
    unsigned longest = glsl_version(c, 0, 300) ? GLSL_MAX_ES_NAME_LENGTH : GLSL_MAX_NAME_LENGTH;
    if (length > longest)
        glsl_error(c, "a name or number is longer than %u characters", longest);
    if (p->name_count >= p->bucket_count)
        grow_name_table(c);

    uint32_t hash = 2166136261u; /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)text[i]) * 16777619u;
    hash ^= hash >> 16;
    struct name **bucket = &p->buckets[hash & (p->bucket_count - 1)];
    for (struct name *name = *bucket; name; name = name->next_in_bucket) {
        if (name->hash == hash && name->length == length && !memcmp(name->text, text, length))
            return name;
    }

    glsl_check_memory(c);
    struct name *name = arena_alloc(&c->scratch, sizeof(*name) + length + 1);
    name->next_in_bucket = *bucket;
    name->hash = hash;
    name->length = (uint32_t)length;
    memcpy(name->text, text, length);
    p->name_count++;
    return *bucket = name;
}

/* The length of the line ending at `text`, or 0. */
static size_t line_ending(const char *text, const char *end)
{
    if (text == end || (*text != '\n' && *text != '\r'))
        return 0;
    return text + 1 < end && text[1] == (*text == '\n' ? '\r' : '\n') ? 2 : 1;
}

/* A continued line gets its line endings back where it ends, which keeps the numbers of the later lines. */
static char *copy_clean(struct compiler *c, char *out, struct glsl_source source)
{
    const char *text = source.text, *end = text + source.length;
    if (encoding_is_utf16(text, source.length))
        glsl_error(c, ENCODING_UTF16_MESSAGE);
    text += encoding_mark_length(text, source.length);

    size_t owed_lines = 0;
    while (text < end) {
        if (LIKELY((uint8_t)*text > '\r' && *text != '\\')) {
            *out++ = *text++;
        } else if (*text == '\\' && line_ending(text + 1, end)) {
            text += 1 + line_ending(text + 1, end);
            owed_lines++;
        } else if (line_ending(text, end)) {
            text += line_ending(text, end);
            for (owed_lines++; owed_lines; owed_lines--)
                *out++ = '\n';
        } else if (*text++) {
            *out++ = text[-1];
        }
    }
    return out;
}

void glsl_open_input(struct compiler *c, const struct glsl_source *sources, unsigned count)
{
    struct preprocessor *p = &c->preprocessor;
    size_t size = 0;
    for (unsigned i = 0; i < count; i++)
        size += MIN(sources[i].length, GLSL_MAX_SOURCE_BYTES + (size_t)1);
    p->source_bytes += size;
    if (p->source_bytes > GLSL_MAX_SOURCE_BYTES)
        glsl_error(c, "the source is larger than %u MB", GLSL_MAX_SOURCE_BYTES >> 20);

    char *text = arena_alloc_raw(&c->scratch, size + 2, 1), *out = text;
    const char **starts = arena_new_array(&c->scratch, const char *, count + (size_t)1);
    for (unsigned i = 0; i < count; i++) {
        if (i > 0)
            starts[i - 1] = out;
        if (sources[i].length)
            out = copy_clean(c, out, sources[i]);
    }
    out[0] = '\n';
    out[1] = '\0';

    struct input *input = arena_new(&c->scratch, struct input);
    *input = (struct input){
        .outer = p->input,
        .cursor = text,
        .line_start = text,
        .string_starts = starts,
        .line = 1,
        .string = p->input ? p->input->string : 0,
        .depth = p->input ? p->input->depth + 1 : 0,
        .outer_conditions = p->conditions.count,
    };
    p->input = input;
}

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool is_word_character(char character)
{
    return (unsigned)((character | 0x20) - 'a') < 26 || is_digit(character) || character == '_';
}

static const char *skip_digits(const char *text)
{
    while (is_digit(*text))
        text++;
    return text;
}

/* The closing quote, or else the end of the line. */
static const char *find_string_end(const char *text)
{
    for (text++; *text && *text != '"' && *text != '\n'; text++)
        text += text[0] == '\\' && (text[1] == '"' || text[1] == '\\') && text[2 + strcspn(text + 2, "\"\n")] == '"';
    return text;
}

/* The suffix is left for the caller. */
static const char *skip_number(const char *text)
{
    text = skip_digits(text);
    if (*text == '.')
        text = skip_digits(text + 1);
    if ((*text | 0x20) == 'e' && (text[1] == '+' || text[1] == '-') && is_digit(text[2]))
        text += 2;
    return text;
}

static const char *scan_operator(const char *text, struct token *token)
{
    for (unsigned i = 0; (text[1] == '=' || text[1] == text[0]) && i < ARRAY_LENGTH(operators); i++) {
        const char *spelling = operators[i];
        if (spelling[0] == text[0] && spelling[1] == text[1] && (!spelling[2] || spelling[2] == text[2])) {
            token->kind = TOKEN_SHIFT_LEFT_ASSIGN + i;
            return text + (spelling[2] ? 3 : 2);
        }
    }
    token->value = (uint8_t)*text;
    token->kind = strchr("(),;.=*+-/[]{}<>!~%&^|?:#", *text) ? token->value : TOKEN_STRAY;
    return text + 1;
}

/* Returns the end of the token at `text`. */
static const char *scan_token(struct compiler *c, const char *text, struct token *token)
{
    const char *end = text;
    if (is_digit(*text) || (*text == '.' && is_digit(text[1]))) {
        token->kind = TOKEN_NUMBER;
        end = skip_number(text);
    } else if (is_word_character(*text)) {
        token->kind = TOKEN_NAME;
    } else if (*text == '"' && *find_string_end(text) == '"') {
        end = find_string_end(text);
        token->kind = TOKEN_STRING;
        token->name = glsl_intern(c, text + 1, (size_t)(end - text - 1));
        return end + 1;
    } else {
        return scan_operator(text, token);
    }
    while (is_word_character(*end))
        end++;
    token->name = glsl_intern(c, text, (size_t)(end - text));
    return end;
}

/* Each string has its own number, and counts its lines from one. */
static struct location locate(struct input *input, const char *text)
{
    while (UNLIKELY(*input->string_starts && *input->string_starts <= text)) {
        input->line_start = *input->string_starts++;
        input->string++;
        input->line = 1;
    }
    size_t column = (size_t)(text - input->line_start) + 1;
    return (struct location){input->line, (uint16_t)input->string, (uint16_t)MIN(column, UINT16_MAX)};
}

static void start_line(struct input *input, const char *text)
{
    input->line++;
    input->line_start = text;
}

static const char *skip_block_comment(struct compiler *c, struct input *input, const char *text)
{
    struct location start = locate(input, text);
    for (text += 2; text[0] != '*' || text[1] != '/'; text++) {
        if (*text == '\n') {
            locate(input, text);
            start_line(input, text + 1);
        } else if (!*text) {
            c->location = start;
            glsl_error(c, "the comment has no end");
        }
    }
    return text + 2;
}

struct token glsl_scan(struct compiler *c)
{
    struct input *input = c->preprocessor.input;
    const char *text = input->cursor;
    for (;;) {
        if (*text == ' ' || *text == '\t' || *text == '\v' || *text == '\f')
            text++;
        else if (text[0] == '/' && text[1] == '/')
            text = strchr(text, '\n');
        else if (text[0] == '/' && text[1] == '*')
            text = skip_block_comment(c, input, text);
        else
            break;
    }

    struct token token = {.after_space = text != input->cursor, .location = locate(input, text)};
    if (*text == '\n') {
        token.kind = TOKEN_NEWLINE;
        start_line(input, ++text);
    } else if (*text) {
        text = scan_token(c, text, &token);
    }
    input->cursor = text;
    return token;
}

struct name *glsl_scan_path(struct compiler *c)
{
    struct input *input = c->preprocessor.input;
    const char *text = input->cursor;
    size_t length = strcspn(text, ">\n");
    if (text[length] != '>')
        glsl_error(c, "the path has no closing `>'");
    input->cursor += length + 1;
    return glsl_intern(c, text, length);
}

const char *glsl_spelling(struct compiler *c, struct token token)
{
    if (token.name)
        return token.name->text;
    if (token.kind >= TOKEN_SHIFT_LEFT_ASSIGN && token.kind <= TOKEN_PASTE)
        return operators[token.kind - TOKEN_SHIFT_LEFT_ASSIGN];
    if (token.kind == TOKEN_END || token.kind == TOKEN_NEWLINE)
        return token.kind == TOKEN_END ? "end of input" : "end of line";
    unsigned character = token.kind == TOKEN_STRAY ? token.value : token.kind;
    return arena_printf(&c->scratch, character > ' ' && character < 127 ? "%c" : "\\x%02x", character);
}

struct token glsl_paste(struct compiler *c, struct token left, struct token right)
{
    glsl_check_memory(c);
    const char *text = arena_printf(&c->scratch, "%s%s", glsl_spelling(c, left), glsl_spelling(c, right));
    struct token token = {.after_space = left.after_space, .location = left.location};
    if (*scan_token(c, text, &token))
        glsl_error(c, "pasting gives `%s', which is not one token", text);
    return token;
}
