/* The kinds of value that options take. */
#include <limits.h>
#include <math.h>

#include "tools/cli/cli.h"

ot_status cli_set_flag(cli_context *cli, void *field, const char *text)
{
    (void)cli, (void)text;
    *(bool *)field = true;
    return OT_OK;
}

ot_status cli_set_text(cli_context *cli, void *field, const char *text)
{
    *(const char **)field = text;
    return *text ? OT_OK : cli_usage_error(cli, "the value is empty");
}

ot_status cli_set_input(cli_context *cli, void *field, const char *text)
{
    if (*(const char **)field)
        return cli_usage_error(cli, "there can be only one such file");
    ot_status status = cli_set_text(cli, field, text);
    return status == OT_OK ? cli_will_read(cli, text) : status;
}

ot_status cli_add_text(cli_context *cli, void *field, const char *text)
{
    return OT_PUSH((cli_texts *)field, text) ? OT_OK : ot_fail_memory(&cli->error);
}

ot_status cli_add_input(cli_context *cli, void *field, const char *text)
{
    ot_status status = cli_set_input(cli, &(const char *){NULL}, text);
    return status == OT_OK ? cli_add_text(cli, field, text) : status;
}

static bool is_finite_number(ot_text text, double *value)
{
    return ot_text_to_real(ot_text_trimmed(text), '.', value) && isfinite(*value);
}

ot_status cli_set_real(cli_context *cli, void *field, const char *text)
{
    return is_finite_number(ot_text_of(text), field) ? OT_OK
                                                     : cli_usage_error(cli, "expected a number");
}

ot_status cli_set_nonnegative(cli_context *cli, void *field, const char *text)
{
    bool is_valid = is_finite_number(ot_text_of(text), field) && *(double *)field >= 0;
    return is_valid ? OT_OK : cli_usage_error(cli, "expected a number, 0 or more");
}

ot_status cli_set_positive(cli_context *cli, void *field, const char *text)
{
    bool is_valid = is_finite_number(ot_text_of(text), field) && *(double *)field > 0;
    return is_valid ? OT_OK : cli_usage_error(cli, "expected a positive number");
}

ot_status cli_set_length(cli_context *cli, void *field, const char *text)
{
    cli_length *length = field;
    ot_text number = ot_text_of(text);
    *length = (cli_length){1, ot_text_ends_with(number, "h")};
    number.end -= length->in_cells;
    if ((length->in_cells && ot_text_is_empty(number)) || is_finite_number(number, &length->value))
        return OT_OK;
    return cli_usage_error(cli,
                           "expected a length, such as 0.25, or a number of cells, such as 3h");
}

static ot_status parse_integer(cli_context *cli, int *value, const char *text, int least, int most)
{
    int64_t wide;
    if (!ot_text_to_integer(ot_text_of(text), &wide) || wide < least || wide > most)
        return cli_usage_error(cli, "expected a whole number from %d to %d", least, most);
    *value = (int)wide;
    return OT_OK;
}

ot_status cli_set_count(cli_context *cli, void *field, const char *text)
{
    return parse_integer(cli, field, text, 1, INT_MAX);
}

ot_status cli_set_integer(cli_context *cli, void *field, const char *text)
{
    return parse_integer(cli, field, text, cli->option->least, cli->option->most);
}

ot_status cli_set_id(cli_context *cli, void *field, const char *text)
{
    int64_t *id = field;
    bool is_valid = ot_text_to_integer(ot_text_of(text), id) && *id >= 0 && *id <= INT64_C(1) << 52;
    return is_valid ? OT_OK : cli_usage_error(cli, "expected a whole number from 0 to 2^52");
}

ot_status cli_parse_choice(cli_context *cli, int *index, const char *text, const char *choices)
{
    ot_text rest = ot_text_of(choices);
    for (*index = 0; !ot_text_is_empty(rest); ++*index)
        if (ot_text_is(ot_text_take_until(&rest, '|'), text))
            return OT_OK;
    return cli_usage_error(cli, "expected one of %s", choices);
}

ot_status cli_set_choice(cli_context *cli, void *field, const char *text)
{
    int *choice = field;
    ot_status status = cli_parse_choice(cli, choice, text, cli->option->value);
    *choice += cli->option->least;
    return status;
}

ot_status cli_set_second(cli_context *cli, void *field, const char *text)
{
    int index;
    ot_status status = cli_parse_choice(cli, &index, text, cli->option->value);
    *(bool *)field = index == 1;
    return status;
}

ot_status cli_set_constant(cli_context *cli, void *field, const char *text)
{
    (void)text;
    *(int *)field = cli->option->least;
    return OT_OK;
}

static bool append_number(cli_numbers *numbers, ot_text text)
{
    return numbers->count < CLI_MOST_AXES && is_finite_number(text, &numbers->at[numbers->count++]);
}

static bool is_list(ot_text text)
{
    return !ot_text_is_empty(text) && !ot_text_ends_with(text, ",");
}

ot_status cli_set_numbers(cli_context *cli, void *field, const char *text)
{
    cli_numbers *numbers = field;
    ot_text rest = ot_text_of(text);
    bool is_valid = is_list(rest);
    for (numbers->count = 0; is_valid && !ot_text_is_empty(rest);)
        is_valid = append_number(numbers, ot_text_take_until(&rest, ','));
    return is_valid ? OT_OK : cli_usage_error(cli, "expected numbers between commas");
}

ot_status cli_set_lengths(cli_context *cli, void *field, const char *text)
{
    const cli_numbers *lengths = field;
    ot_status status = cli_set_numbers(cli, field, text);
    for (int i = 0; status == OT_OK && i < lengths->count; i++)
        if (lengths->at[i] <= 0)
            status = cli_usage_error(cli, "expected positive numbers");
    return status;
}

ot_status cli_set_sizes(cli_context *cli, void *field, const char *text)
{
    const cli_numbers *sizes = field;
    ot_status status = cli_set_lengths(cli, field, text);
    for (int i = 0; status == OT_OK && i < sizes->count; i++)
        if (sizes->at[i] != floor(sizes->at[i]) || sizes->at[i] > OT_EXACT_INTEGERS)
            status = cli_usage_error(cli, "expected whole numbers");
    return status;
}

ot_status cli_set_domain(cli_context *cli, void *field, const char *text)
{
    cli_domain *domain = field;
    ot_text rest = ot_text_of(text);
    bool is_valid = is_list(rest);
    for (*domain = (cli_domain){0}; is_valid && !ot_text_is_empty(rest);) {
        ot_text range = ot_text_take_until(&rest, ',');
        int axis = domain->lo.count;
        is_valid = append_number(&domain->lo, ot_text_take_until(&range, ':')) &&
                   append_number(&domain->hi, range) && domain->lo.at[axis] <= domain->hi.at[axis];
    }
    return is_valid ? OT_OK : cli_usage_error(cli, "expected LO:HI[,LO:HI...], with LO below HI");
}
