/* exec only sets up regions. Every page of the program comes in by a fault, when it is touched. */
#include "kernel/proc/exec.h"

#include "base/abi/core.h"
#include "base/string.h"
#include "kernel/proc/exit.h"
#include "kernel/start/settings.h"
#include "mm/operations/lifetime.h"
#include "mm/operations/ranges.h"
#include "mm/physical/kmem.h"

struct exec_request *exec_request_create(void)
{
    struct exec_request *request = kmem_alloc(sizeof(*request));

    if (request)
        request->why_not = text_in(request->reason, sizeof(request->reason));
    return request;
}

int exec_add_segments(struct space *space, const struct image *image)
{
    int error = 0;

    for (unsigned i = 0; !error && i < image->elf.segment_count; i++) {
        struct region segment = image->elf.segments[i];

        segment.object = segment.segment_end ? image->contents : NULL;
        error = range_add(space, segment);
    }
    return error;
}

int exec_load(struct exec_request *request, const struct image *image, uint32_t stack_limit,
              const struct space *replaced, struct space **space)
{
    const struct arguments *arguments = &request->arguments;
    struct region stack = {
        .start = STACK_TOP - PAGE_SIZE,
        .end = STACK_TOP,
        .protection = PROT_READ | PROT_WRITE,
        .is_stack = true,
    };

    if (!image->elf.locks_itself && !options_check(MIN_FRAMES, &request->why_not))
        return -ENOMEM;
    if (arguments->size + 4 * (arguments->argument_count + arguments->environment_count) >
        MIN(ARGUMENTS_LIMIT, stack_limit / 2))
        return -E2BIG;
    *space = space_create(&current->counters, stack_limit, replaced);
    if (!*space)
        return -ENOMEM;
    (*space)->heap_start = (*space)->heap_end = image->elf.end;
    if (range_add(*space, stack) < 0 || exec_add_segments(*space, image) < 0) {
        space_destroy(*space);
        return -ENOMEM;
    }
    return 0;
}

/* A program that runs itself again through /proc/self/exe keeps its name. */
static void take_name(const char *path)
{
    if (string_equal(path, "/proc/self/exe"))
        return;
    while (strchr(path, '/'))
        path = strchr(path, '/') + 1;
    process_set_name(current, path, strlen(path));
}

void exec_start(const struct exec_request *request, const struct executable *elf,
                const struct stack_extras *extras)
{
    take_name(request->path);
    current_thread->last_fault = (struct last_fault){0};
    cpu_state_reset(&current_thread->cpu);
    cpu_state_load(&current_thread->cpu);
    *thread_frame(current_thread) = (struct trap_frame){
        .eip = elf->entry,
        .esp = initial_stack_write(&request->arguments, elf, extras),
        .eflags = EFLAGS_INTERRUPTS,
        .cs = USER_CODE,
        .ss = USER_DATA,
        .ds = USER_DATA,
        .es = USER_DATA,
    };
    if (!thread_frame(current_thread)->esp && !current->killed_by)
        process_kill(current, SIGKILL, "no memory for its arguments");
}
