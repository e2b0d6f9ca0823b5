/* Starts in the kernel, with no memory of its own, and calls exec from there. */
#include "kernel/start/first_process.h"

#include "base/abi/core.h"
#include "base/string.h"
#include "kernel/layer.h"
#include "kernel/proc/exec.h"
#include "kernel/proc/scheduler.h"
#include "kernel/start/refusal.h"
#include "mm/physical/kmem.h"

static const char environment[] = "PATH=/bin";
static char **command;

uint32_t first_process_add_strings(struct arguments *arguments, const char *strings, uint32_t size)
{
    uint32_t count = 0;

    if (size > ARGUMENTS_LIMIT - arguments->size)
        refuse_to_boot("the arguments are too long; at most %u bytes fit", ARGUMENTS_LIMIT);
    for (uint32_t i = 0; i < size; i++) {
        arguments->strings[arguments->size++] = strings[i];
        count += strings[i] == '\0';
    }
    return count;
}

static const char *describe(int error)
{
    switch (error) {
    case -E2BIG:
        return "the arguments are too long for the program's stack";
    case -ENOMEM:
        return "too little RAM is left to start a program";
    case -EACCES:
        return "it, or its interpreter, is not a file with permission to execute";
    default:
        return "the path of its interpreter leads to no file";
    }
}

static void start_program(void)
{
    struct exec_request *request = exec_request_create();

    if (!request)
        refuse_to_boot("%s", describe(-ENOMEM));

    struct arguments *arguments = &request->arguments;
    for (char **word = command; *word; word++)
        arguments->argument_count += first_process_add_strings(arguments, *word, strlen(*word) + 1);
    layer_find_first_program(request);
    if (!arguments->environment_count)
        arguments->environment_count =
            first_process_add_strings(arguments, environment, sizeof(environment));

    int error = layer_exec(request);
    if (error)
        refuse_to_boot("cannot run %.100s: %s", request->path,
                       request->why_not.length ? request->reason : describe(error));
    kmem_free(request);
}

void first_process_create(char **words)
{
    bool is_test = settings->runs_self_tests || settings->crash;

    command = words;
    for (uint32_t i = 0; i < settings->copies; i++) {
        struct process *process = process_create(is_test ? self_test_main : start_program);

        if (!process)
            refuse_to_boot("%s", describe(-ENOMEM));
        process->is_copy = true;
        scheduler_make_ready(process->thread);
    }
}
