/* A stretch of text that is not NUL-terminated, and taking it apart. ASCII rules, always. */
#ifndef OT_TEXT_TEXT_H
#define OT_TEXT_TEXT_H

#include <string.h>

#include <orthant/base.h>

typedef struct {
    const char *at, *end;
} ot_text;

/* The arguments for a "%.*s" that quotes the text in a message. */
#define OT_QUOTE(text) (ot_text_length(text) < 40 ? (int)ot_text_length(text) : 40), (text).at

#define OT_EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))
#define OT_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* Eight characters as one word, the first lowest. */
static inline uint64_t ot_load_eight(const char *from)
{
    uint64_t word;
    memcpy(&word, from, sizeof word);
    return OT_BIG_ENDIAN ? __builtin_bswap64(word) : word;
}

static inline void ot_store_eight(char *to, uint64_t word)
{
    word = OT_BIG_ENDIAN ? __builtin_bswap64(word) : word;
    memcpy(to, &word, sizeof word);
}

static inline bool ot_is_digit(char c)
{
    return (unsigned char)(c - '0') < 10;
}

static inline bool ot_is_space(char c)
{
    return c == ' ' || (unsigned char)(c - '\t') <= '\r' - '\t';
}

static inline char ot_lower(char c)
{
    return (unsigned char)(c - 'A') < 26 ? (char)(c - 'A' + 'a') : c;
}

static inline ot_text ot_text_of(const char *string)
{
    return (ot_text){string, string + strlen(string)};
}

static inline size_t ot_text_length(ot_text text)
{
    return (size_t)(text.end - text.at);
}

static inline bool ot_text_is_empty(ot_text text)
{
    return text.at == text.end;
}

/* At most the first `size` characters. */
static inline ot_text ot_text_head(ot_text text, size_t size)
{
    return ot_text_length(text) > size ? (ot_text){text.at, text.at + size} : text;
}

static inline bool ot_text_has(ot_text text, char c)
{
    return !ot_text_is_empty(text) && memchr(text.at, c, ot_text_length(text));
}

static inline void ot_text_skip_spaces(ot_text *text)
{
    while (text->at < text->end && ot_is_space(*text->at))
        text->at++;
}

/* Takes the next run of characters that are not spaces; empty when there is none. */
static inline ot_text ot_text_take_word(ot_text *text)
{
    ot_text_skip_spaces(text);
    ot_text word = {text->at, text->at};
    while (word.end < text->end && !ot_is_space(*word.end))
        word.end++;
    text->at = word.end;
    return word;
}

/* Takes what precedes the first `delimiter`, or everything, and drops the delimiter. */
ot_text ot_text_take_until(ot_text *text, char delimiter);

/* Without the spaces at either end, no-break spaces included. */
ot_text ot_text_trimmed(ot_text text);

/* These four ignore case. `words` has spaces between them. */
bool ot_text_equal(ot_text a, ot_text b);
bool ot_text_is(ot_text text, const char *word);
bool ot_text_is_among(ot_text text, const char *words);
bool ot_text_ends_with(ot_text text, const char *ending);

/* This one does not. */
static inline bool ot_text_starts_with(ot_text text, const char *start)
{
    size_t length = strlen(start);
    return ot_text_length(text) >= length && memcmp(text.at, start, length) == 0;
}

/* Is the whole text one number? */
bool ot_text_is_real(ot_text text);
bool ot_text_to_real(ot_text text, char mark, double *value);
bool ot_text_to_integer(ot_text text, int64_t *value);
bool ot_text_to_size(ot_text text, size_t *value);

#endif
