/*
 * exec as Linux does it: of any file, of scripts, and of programs that need libraries. Adds the
 * loader between the core's two steps, and drops what a new program does not inherit.
 */
#include "kernel/proc/exec.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/layer.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/proc/alarms.h"
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/linux/proc/program.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/study/one_pass/notices.h"
#include "mm/operations/lifetime.h"
#include "mm/operations/ranges.h"

enum {
    AT_BASE = 7,
    AT_FLAGS = 8,
    AT_PLATFORM = 15,
    AT_EXECFN = 31,
};

static void move_to(struct executable *elf, vaddr_t start)
{
    uint32_t distance = start - elf->start;

    for (unsigned i = 0; i < elf->segment_count; i++) {
        elf->segments[i].start += distance;
        elf->segments[i].end += distance;
    }
    elf->entry += distance;
    elf->base += distance;
}

/* The loader goes where mmap would put it. It maps the libraries itself, with mmap. */
static int add_loader(struct space *space, struct image *loader)
{
    if (loader->elf.is_movable) {
        vaddr_t start = range_choose_address(space, 0, loader->elf.end - loader->elf.start);

        if (!start)
            return -ENOMEM;
        move_to(&loader->elf, start);
    }
    notice_board.loader_start = loader->elf.segments[0].start;
    notice_board.loader_end = loader->elf.segments[loader->elf.segment_count - 1].end;
    return exec_add_segments(space, loader);
}

static void become(struct node *program, struct space *space)
{
    node_share(program); /* first, since others run while the threads end, and could remove it */
    thread_end_others();
    fork_leave_space();
    process_set_space(space);
    current_thread->linux->id = current->pid;
    node_release(current->linux->program);
    current->linux->program = program;
    current->linux->passes_on_locks = current->linux->gave_up_powers = false;
    descriptors_close_on_exec(&current->linux->files);
    signal_forget_handlers();
    alarms_delete_timers();
    current->linux->user.saved = current->linux->user.effective;
    current->linux->user_group.saved = current->linux->user_group.effective;
    memset(current_thread->linux->tls, 0, sizeof(current_thread->linux->tls));
    tls_load();
}

/* Starts the program, and notes for /proc where its strings are. */
static void start_program(const struct exec_request *request, const struct program *program,
                          const struct stack_extras *extras)
{
    vaddr_t end = STACK_NAMES_END - extras->names_size, first = end - request->arguments.size;
    uint32_t size = 0;

    for (uint32_t i = 0; i < request->arguments.argument_count; i++)
        size += strlen(request->arguments.strings + size) + 1;
    exec_start(request, &program->main.elf, extras);
    current->linux->first_stack =
        (struct first_stack){thread_frame(current_thread)->esp, first, first + size, end};
}

/*
 * Only a dynamic program is told its path and its platform. They would move a static program's
 * stack, and so change the counts that courses have published for it.
 */
static void start_in_loader(const struct exec_request *request, const struct program *program,
                            struct stack_extras extras)
{
    static const char platform[] = "i686";
    uint32_t names_size = sizeof(platform) + strlen(request->path) + 1;
    const uint32_t vector[][2] = {
        {AT_BASE, program->loader.elf.base},
        {AT_FLAGS, 0},
        {AT_PLATFORM, STACK_NAMES_END - names_size},
        {AT_EXECFN, STACK_NAMES_END - names_size + sizeof(platform)},
    };

    extras.vector = vector;
    extras.vector_size = sizeof(vector);
    extras.names[0] = platform;
    extras.names[1] = request->path;
    extras.names_size = names_size;
    start_program(request, program, &extras);
    thread_frame(current_thread)->eip = program->loader.elf.entry;
}

/* A script changes the request's arguments, even if it then fails. */
int layer_exec(struct exec_request *request)
{
    uint32_t stack_limit = limits_stack_for_exec();
    const struct space *replaced = process_sharer(current) ? NULL : current->space;
    struct program program;
    struct space *space;
    int error = program_find(request->path, &request->arguments,
                             STACK_TOP - stack_limit - STACK_GAP, &program, &request->why_not);

    if (error || (error = exec_load(request, &program.main, stack_limit, replaced, &space)))
        return error;
    if (program.loader.contents && add_loader(space, &program.loader) < 0) {
        space_destroy(space);
        return -ENOMEM;
    }
    become(program.node, space);

    struct stack_extras extras = {.user = current->linux->user.real,
                                  .effective_user = current->linux->user.effective,
                                  .group = current->linux->user_group.real,
                                  .effective_group = current->linux->user_group.effective};
    if (program.loader.contents)
        start_in_loader(request, &program, extras);
    else
        start_program(request, &program, &extras);
    return 0;
}
