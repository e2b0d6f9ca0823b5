/*
 * core_calls: makes each of the core's twelve system calls, and prints what came of it. It has no C
 * library, which would ask for many more. With an argument, it is the program that was exec'd.
 */
#include "base/abi/counters.h"
#include "user/lib/workload.h"

#define PAGES 40

static void report(const char *what, int result)
{
    print(STDOUT, "%s %d\n", what, result);
}

/* Runs `work` in a child, and reports its exit status. */
static void in_child(const char *what, void (*work)(struct page *pages), struct page *pages)
{
    int pid = fork(), status = -1;

    if (pid == 0) {
        work(pages);
        exit(0);
    }
    report("running", waitpid(pid, &status, WNOHANG));
    report("collected", waitpid(-1, &status, 0) == pid);
    report(what, wait_status_to_exit_status(status));
}

static void write_again(struct page *pages)
{
    for (uint32_t i = 0; i < PAGES; i++)
        page_write(pages, i, 1);
}

static void write_when_protected(struct page *pages)
{
    report("mprotect", system_call(SYS_MPROTECT, pages, PAGE_SIZE, PROT_READ));
    page_write(pages, 0, 1);
}

static void read_when_unmapped(struct page *pages)
{
    report("munmap", system_call(SYS_MUNMAP, pages, PAGE_SIZE));
    page_check(pages, 0, 1);
}

static void run_again(UNUSED struct page *pages)
{
    const char *const words[] = {"core_calls", "again", NULL};

    report("missing", system_call(SYS_EXECVE, "/nosuch", words, NULL));
    system_call(SYS_EXECVE, "/bin/core_calls", words, NULL);
}

static void use_the_heap(void)
{
    int start = system_call(SYS_BRK, 0);

    report("brk", system_call(SYS_BRK, start + 2 * PAGE_SIZE) - start);
    page_write((struct page *)start, 1, 0);
}

int main(int argc, UNUSED char **argv)
{
    struct counters counters;

    if (argc > 1)
        return 7;

    struct page *pages = allocate(PAGES, PAGE_SIZE);
    for (uint32_t i = 0; i < PAGES; i++)
        page_write(pages, i, 0);
    in_child("copies", write_again, pages);
    in_child("protected", write_when_protected, pages);
    in_child("unmapped", read_when_unmapped, pages);
    in_child("exec", run_again, pages);
    for (uint32_t i = 0; i < PAGES; i++)
        page_check(pages, i, 1);
    use_the_heap();
    report("no-child", waitpid(-1, NULL, 0));
    report("bad-buffer", write(STDOUT, NULL, 1));
    report("bad-descriptor", write(9, "", 1));
    report("too-large",
           system_call(SYS_MMAP2, 0, 0xd0000000, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    report("yield", sched_yield());
    report("pid", system_call(SYS_GETPID));
    system_call(SYS_COUNTERS, 0, &counters, sizeof(counters));
    report("has-copied", counters.of[COUNT_COW_COPIES] > 0);
    if (fork() == 0)
        for (;;) /* the end of the run must stop it */
            sched_yield();
    return 0;
}
