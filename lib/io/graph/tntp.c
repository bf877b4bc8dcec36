/* A road network in TNTP: <KEY> value lines, and a link a row, whose columns have fixed meanings. */
#include "io/graph/format.h"
#include "io/points/format.h"

#define NAMES "init_node term_node capacity length free_flow_time b power speed toll link_type"

enum { FREE_FLOW_TIME = 5 };

ot_verdict ot_probe_tntp(ot_text line, bool is_first)
{
    (void)is_first;
    return ot_text_starts_with(line, "<NUMBER OF ") ? OT_PROBE_YES : OT_PROBE_NO;
}

typedef struct {
    size_t links, first_thru_node;
    bool counts_links;
} metadata;

static void read_pair(metadata *about, ot_text line)
{
    ot_text key = ot_text_take_until(&line, '>'), value = ot_text_take_word(&line);
    if (ot_text_is(key, "<NUMBER OF LINKS"))
        about->counts_links = ot_text_to_size(value, &about->links);
    if (ot_text_is(key, "<FIRST THRU NODE") && !ot_text_to_size(value, &about->first_thru_node))
        about->first_thru_node = 0;
}

static ot_status rewrite(ot_source *source, size_t *width)
{
    ot_rewrite table = {.source = source};
    metadata about = {0};
    size_t links = 0;
    for (ot_text line; ot_source_line(source, &line);) {
        line = ot_text_trimmed(ot_text_take_until(&line, ';'));
        if (ot_text_starts_with(line, "<"))
            read_pair(&about, line);
        if (ot_text_is_empty(line) || strchr("<~#", *line.at) || !about.counts_links)
            continue;
        if (links++ == 0) {
            size_t named = 0;
            *width = ot_count_words(line);
            for (ot_text names = ot_text_of(NAMES); named < *width && !ot_text_is_empty(names); named++)
                ot_rewrite_word(&table, ot_text_take_word(&names));
            ot_rewrite_end_header(&table, named, *width);
        }
        ot_rewrite_words(&table, line, *width);
        ot_rewrite_end_row(&table);
    }
    if (!about.counts_links)
        (void)ot_source_fail_at(source, 0, "this TNTP file has no <NUMBER OF LINKS>; give the network's file");
    else if (links != about.links)
        (void)ot_source_fail_at(source, 0, "the header announces %zu links, and %zu follow", about.links, links);
    if (about.first_thru_node > 1)
        ot_source_note(source, 0, "paths may pass through the zones below <FIRST THRU NODE> %zu", about.first_thru_node);
    return ot_rewrite_finish(&table);
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    size_t width = 0;
    ot_graph_options chosen = *options;
    chosen.header = OT_HEADER_YES;
    ot_status status = rewrite(builder->source, &width);
    if (status == OT_OK && !options->columns && width >= FREE_FLOW_TIME) {
        chosen.columns = "init_node,term_node,free_flow_time";
        status = ot_source_note(builder->source, 0, "the weight is free_flow_time; `columns=1,2,length` takes the length");
    }
    return status == OT_OK ? ot_text_graph.parse(builder, &chosen) : status;
}

const ot_graph_codec ot_tntp_graph = {.parse = parse, .has_columns = true};
