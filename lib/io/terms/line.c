#include "io/terms/line.h"

#include <stdio.h>

enum { VERSION = 1, MOST_TITLES = 100 };

bool ot_basis_parse(ot_terms *terms, ot_text name)
{
    terms->degree = 0;
    terms->basis = ot_text_is(name, "const")    ? OT_BASIS_CONST
                   : ot_text_is(name, "affine") ? OT_BASIS_AFFINE
                                                : OT_BASIS_TENSOR;
    if (terms->basis != OT_BASIS_TENSOR)
        return true;
    size_t degree;
    if (!ot_text_is(ot_text_take_until(&name, ':'), "tensor") || !ot_text_to_size(name, &degree) ||
        degree > OT_TERMS_MAX_DEGREE)
        return false;
    terms->degree = (int)degree;
    return true;
}

ot_number_text ot_basis_name(const ot_terms *terms)
{
    ot_number_text name;
    if (terms->basis == OT_BASIS_TENSOR)
        snprintf(name.text, sizeof name.text, "tensor:%d", terms->degree);
    else
        snprintf(name.text, sizeof name.text, terms->basis == OT_BASIS_CONST ? "const" : "affine");
    return name;
}

ot_number_text ot_terms_description(const ot_terms *terms)
{
    ot_number_text words;
    snprintf(words.text, sizeof words.text, "dim=%d basis=%.10s%s%s", terms->dim,
             ot_basis_name(terms).text, terms->local ? " local" : "",
             terms->closed ? " closed" : "");
    return words;
}

void ot_terms_line_write(ot_sink *sink, const ot_terms *terms)
{
    ot_sink_printf(sink, "# orthant terms %d %s\n", VERSION, ot_terms_description(terms).text);
}

/* A spreadsheet may have quoted the line, padded it, or spread it over cells. */
static bool is_gap(char c)
{
    return ot_is_space(c) || c == ',' || c == ';' || c == '"' || c == '#' || c & 0x80;
}

static ot_text take_word(ot_text *line)
{
    while (line->at < line->end && is_gap(*line->at))
        line->at++;
    ot_text word = {line->at, line->at};
    while (word.end < line->end && !is_gap(*word.end))
        word.end++;
    line->at = word.end;
    return word;
}

static bool parse_word(ot_terms *declared, ot_text word)
{
    if (ot_text_is(word, "local"))
        return declared->local = true;
    if (ot_text_is(word, "closed"))
        return declared->closed = true;
    ot_text key = ot_text_take_until(&word, '=');
    if (ot_text_is(key, "basis"))
        return ot_basis_parse(declared, word);
    size_t dim;
    if (!ot_text_is(key, "dim") || !ot_text_to_size(word, &dim) || dim > OT_TERMS_MAX_DIM)
        return false;
    declared->dim = (int)dim;
    return dim > 0;
}

static ot_status parse_line(ot_terms *declared, ot_source *source, ot_text rest, size_t line)
{
    size_t version;
    ot_text word = take_word(&rest);
    if (!ot_text_to_size(word, &version) || version != VERSION)
        return ot_source_fail_at(source, line, "expected terms of version %d, found '%.*s'",
                                 VERSION, OT_QUOTE(word));
    for (word = take_word(&rest); !ot_text_is_empty(word); word = take_word(&rest))
        if (!parse_word(declared, word))
            return ot_source_fail_at(source, line,
                                     "expected dim=1..%d, basis=const|affine|tensor:0..%d, local "
                                     "or closed, found '%.*s'",
                                     OT_TERMS_MAX_DIM, OT_TERMS_MAX_DEGREE, OT_QUOTE(word));
    if (!declared->dim || declared->basis == OT_BASIS_NONE)
        return ot_source_fail_at(source, line, "expected both dim= and basis= in the terms line");
    return OT_OK;
}

ot_status ot_terms_line_read(ot_terms *declared, ot_source *source)
{
    *declared = (ot_terms){0};
    size_t offset = 0, rows = 0;
    ot_text text;
    for (size_t line = 1; ot_source_peek_line(source, &offset, &text); line++) {
        if (offset >= OT_SEARCH_LIMIT)
            return ot_source_fail_at(source, line,
                                     "the first %d MiB hold neither terms nor a terms line",
                                     OT_SEARCH_LIMIT >> 20);
        bool has_comment = ot_text_has(text, '#'),
             is_comment = ot_text_starts_with(ot_text_trimmed(text), "#");
        ot_text first = take_word(&text), second = take_word(&text);
        if (ot_text_is(first, "orthant") && ot_text_is(second, "terms"))
            return parse_line(declared, source, text, line);
        rows += !is_comment && !ot_text_is_empty(first);
        if (rows > MOST_TITLES ||
            (!has_comment && ot_text_is_real(first) && ot_text_is_real(second)))
            break;
    }
    return source->status;
}
