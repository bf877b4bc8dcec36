#include "tools/convert/filter.h"

#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/detect.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

/* What must not outlast the program, however it ends. */
static char copy_folder[PATH_MAX], copy_path[PATH_MAX];
static const char *volatile unfinished_output;

static void clean_up(void)
{
    if (unfinished_output)
        unlink(unfinished_output);
    if (*copy_path) {
        unlink(copy_path);
        rmdir(copy_folder);
    }
}

static void clean_up_and_die(int number)
{
    clean_up();
    raise(number);
}

static void watch_signals(void)
{
    static const int fatal[] = {SIGABRT, SIGHUP, SIGINT, SIGPIPE, SIGSEGV, SIGTERM};
    struct sigaction action = {.sa_handler = clean_up_and_die, .sa_flags = SA_RESETHAND}, before;
    for (size_t i = 0; i < OT_COUNT(fatal); i++)
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(fatal[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
}

bool filter_has_file(filter_job *job)
{
    size_t offset;
    return ot_source_offset(&job->source, &offset) && !job->source.is_standard &&
           !ot_path_names_descriptor(job->input_path);
}

static ot_status copy_input(filter_job *job)
{
    const char *folder = getenv("TMPDIR");
    snprintf(copy_folder, sizeof copy_folder, "%s/orthant-XXXXXX",
             folder && *folder == '/' ? folder : "/tmp");
    if (!mkdtemp(copy_folder) || snprintf(copy_path, sizeof copy_path, "%s/input.%s", copy_folder,
                                          job->detected->name) >= PATH_MAX)
        return ot_fail(&job->error, OT_EIO, "%s: cannot write: %s", copy_folder, strerror(errno));
    ot_source *source = &job->source;
    ot_sink copy;
    ot_status status = ot_sink_open(&copy, copy_path, &job->error);
    for (; status == OT_OK && ot_source_need(source, 1); status = copy.status) {
        ot_sink_write(&copy, source->unread.at, ot_text_length(source->unread));
        source->unread.at = source->unread.end;
    }
    return ot_sink_finish(&copy, status == OT_OK ? source->status : status);
}

ot_status filter_whole_path(filter_job *job, char path[PATH_MAX])
{
    bool has_file = filter_has_file(job);
    ot_status status = has_file ? OT_OK : copy_input(job);
    const char *name = has_file ? job->input_path : copy_path;
    char here[PATH_MAX] = "";
    if (status == OT_OK &&
        ((*name != '/' && !getcwd(here, sizeof here)) ||
         snprintf(path, PATH_MAX, "%s%s%s", here, *here ? "/" : "", name) >= PATH_MAX))
        return filter_fail(job, "its path is too long");
    return status;
}

/* The library's advice is of settings that a converter does not have. */
static void say(const char *program, const char *prefix, const char *message)
{
    fprintf(stderr, "%s: %s%.*s\n", program, prefix,
            (int)ot_length_without_advice(message, strrchr(message, '`')), message);
}

static bool print_note(void *context, const char *note)
{
    say(context, "note: ", note);
    return true;
}

static ot_status parse_count(filter_job *job, int *count, const char *option)
{
    size_t value;
    if (!ot_text_to_size(ot_text_of(optarg), &value) || value < 1 || value > INT_MAX)
        return ot_fail(&job->error, OT_EOPTION, "%s takes a number from 1", option);
    *count = (int)value;
    return OT_OK;
}

/* `request` becomes 'h' or 'V' if one of those is asked for. */
static ot_status parse(filter_job *job, int *request, int argc, char **argv)
{
    static const struct option options[] = {{"format", required_argument, NULL, 'f'},
                                            {"output", required_argument, NULL, 'o'},
                                            {"band-number", required_argument, NULL, 'b'},
                                            {"layer", required_argument, NULL, 'l'},
                                            {"crs", no_argument, NULL, 'c'},
                                            {"type", required_argument, NULL, 't'},
                                            {"quiet", no_argument, NULL, 'q'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'},
                                            {0}};
    ot_status status = OT_OK;
    opterr = 0;
    for (int letter, found = -1;
         status == OT_OK && (letter = getopt_long(argc, argv, "f:o:qhV", options, &found)) >= 0;
         found = -1) {
        const char *word = argv[optind - 1 - (optarg == argv[optind - 1])];
        if (found >= 0 && !ot_text_starts_with(ot_text_of(word + 2), options[found].name))
            status = ot_fail(&job->error, OT_EOPTION, "spell out %s; see --help", word);
        else if (letter == 'f' || letter == 'o')
            *(letter == 'f' ? &job->format : &job->output_path) = optarg;
        else if (letter == 'b' || letter == 'l')
            status = letter == 'b' ? parse_count(job, &job->band, "--band-number")
                                   : parse_count(job, &job->layer, "--layer");
        else if (letter == 't' && ot_text_is_among(ot_text_of(optarg), "f32 f64"))
            job->float32 = ot_text_is(ot_text_of(optarg), "f32");
        else if (letter == 'c')
            job->states_crs = true;
        else if (letter == 'q')
            job->source.notes = NULL;
        else if (letter == 'h' || letter == 'V')
            *request = letter;
        else
            status =
                ot_fail(&job->error, OT_EOPTION, "cannot use %s; see --help", argv[optind - 1]);
    }
    job->input_path = optind < argc ? argv[optind] : NULL;
    return status == OT_OK && optind + 1 < argc ? ot_fail(&job->error, OT_EOPTION, "give one input")
                                                : status;
}

static const char *format_by_name(const char *path)
{
    const ot_format *format;
    for (size_t i = 0; (format = ot_format_at(i)); i++)
        if (ot_text_is_among(ot_path_extension(path), format->extensions))
            return format->name;
    return NULL;
}

static ot_status run(const filter *program, filter_job *job)
{
    const ot_notes *notes = job->source.notes;
    job->format = job->format ? job->format : format_by_name(job->output_path);
    watch_signals();
    ot_status status = ot_source_open(&job->source, job->input_path, &job->error);
    job->source.notes = notes;
    job->detected = ot_detect(&job->source);
    if (status == OT_OK)
        status = ot_sink_open(&job->sink, job->output_path, &job->error);
    unfinished_output = job->sink.temporary;
    if (status == OT_OK)
        status = program->run(job);
    unfinished_output = NULL;
    status = ot_sink_finish(&job->sink, status);
    ot_source_close(&job->source);
    clean_up();
    return status;
}

int filter_main(const filter *program, int argc, char **argv)
{
    filter_job job = {.notes = {print_note, (void *)program->name}};
    job.source.notes = &job.notes;
    int request = argc < 2 && isatty(STDIN_FILENO) ? 'h' : 0;
    ot_status status = parse(&job, &request, argc, argv);
    if (status == OT_OK && request == 'h')
        fputs(program->help, stdout);
    else if (status == OT_OK && request == 'V')
        printf("%s (Orthant) %s\n", program->name, OT_VERSION);
    else if (status == OT_OK)
        status = run(program, &job);
    if (status == OT_OK || status == OT_EPIPE)
        return EXIT_DONE;
    for (char *c = job.error.message; (c = strpbrk(c, "\r\n"));)
        *c = ' ';
    say(program->name, "", job.error.message);
    return status == OT_EOPTION ? EXIT_USAGE : EXIT_FAILED;
}
