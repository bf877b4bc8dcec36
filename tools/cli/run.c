/* A run from start to exit status. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "stream/pipe.h"
#include "tools/cli/cli.h"
#include "tools/cli/threads.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE, EXIT_INEXACT };

static const int fatal_signals[] = {SIGABRT, SIGALRM, SIGHUP,  SIGINT,  SIGPIPE,
                                    SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

/* The half-written output, which a fatal signal must not leave behind. */
static const char *volatile unfinished_file;

static void remove_unfinished(void)
{
    if (unfinished_file)
        unlink(unfinished_file);
}

static void remove_and_die(int number)
{
    remove_unfinished();
    raise(number);
}

void cli_remove_on_signal(const char *path)
{
    unfinished_file = path;
}

static ot_status open_output(cli_context *cli)
{
    struct sigaction cleanup = {.sa_handler = remove_and_die, .sa_flags = SA_RESETHAND}, before;
    for (size_t i = 0; i < OT_COUNT(fatal_signals); i++)
        if (sigaction(fatal_signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal_signals[i], &cleanup, NULL);
    atexit(remove_unfinished); /* OpenMP exits, or aborts, when it cannot start a thread */
    signal(SIGXFSZ, SIG_IGN);  /* so that the write fails, with a message */

    if (!ot_comm_leads(cli->tool->comm))
        return OT_OK;
    ot_status status = ot_sink_open(&cli->output, cli->output_path, &cli->error);
    cli->output.threads = cli->run.threads;
    cli_remove_on_signal(cli->output.temporary);
    return status;
}

static ot_status run(cli_context *cli, void *arguments)
{
    int method;
    ot_status status = ot_method_find(&method, cli->tool->methods, cli->method, &cli->error);
    if (status != OT_OK)
        return status;

    cli_settle_threads(&cli->run);
    cli_report_start(cli);
    cli->table.notes = &cli->notes;
    cli->table.axes = &cli->axes;
    cli->table.world = &cli->world;
    cli->table.threads = cli->run.threads;
    ot_enlarge_pipe(STDIN_FILENO);
    ot_enlarge_pipe(STDOUT_FILENO);
    status = open_output(cli);
    if (status == OT_OK)
        status = cli->tool->run(cli, arguments);
    status = ot_comm_agree(cli->tool->comm, status, &cli->error);
    if ((status == OT_OK || status == OT_ETOLERANCE) && ot_comm_leads(cli->tool->comm)) {
        cli_enter(cli, CLI_WRITE);
        status = ot_sink_commit(&cli->output) == OT_OK ? status : cli->output.status;
    }
    cli_report_finish(cli, status == OT_OK || status == OT_ETOLERANCE);
    cli_remove_on_signal(NULL);
    ot_sink_close(&cli->output);
    return status;
}

static bool is_list(const char *name)
{
    return name && strcmp(name, "list") == 0;
}

static ot_status inform(cli_context *cli, cli_request request)
{
    if (!ot_comm_leads(cli->tool->comm))
        return OT_OK;
    if (request == CLI_HELP)
        cli_print_help(cli, stdout);
    else if (request == CLI_VERSION)
        printf("%s (Orthant) %s\n", cli->tool->name, OT_VERSION);
    else if (is_list(cli->write.format))
        cli_list_formats(cli, stdout);
    else
        for (size_t i = 0; cli->tool->methods(i); i++)
            puts(cli->tool->methods(i)->name);
    if (fflush(stdout) == 0)
        return OT_OK;
    return ot_fail(&cli->error, errno == EPIPE ? OT_EPIPE : OT_EIO, "stdout: cannot write: %s",
                   strerror(errno));
}

void cli_hold_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int cli_main(const cli_tool *tool, void *arguments, int argc, char **argv)
{
    cli_hold_standard_streams();
    cli_context cli = {.tool = tool};
    if (argc < 2 && !tool->comm && isatty(STDIN_FILENO)) {
        cli_print_help(&cli, stderr);
        return EXIT_USAGE;
    }

    cli_request request;
    ot_status status = cli_parse(&cli, &request, arguments, argc, argv);
    bool lists = is_list(cli.method) || is_list(cli.write.format);
    if (status == OT_OK)
        status = request != CLI_RUN || lists ? inform(&cli, request) : run(&cli, arguments);
    status = ot_comm_agree(tool->comm, status, &cli.error);
    ot_free(cli.given.items);

    if (status == OT_OK || status == OT_EPIPE)
        return EXIT_DONE;
    if (ot_comm_leads(tool->comm))
        cli_say(&cli, "", cli.error.message);
    return status == OT_EOPTION ? EXIT_USAGE : status == OT_ETOLERANCE ? EXIT_INEXACT : EXIT_FAILED;
}
