/* The calls that the C library makes threads from, used without its help. */
#include <asm/ldt.h>
#include <linux/sched.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

static atomic_int parents_word, childs_word, other_word, seen;

/* Unless it is given its own, such a thread uses its creator's thread-local variables. */
static pid_t start_bare(int (*run)(void *), int flags, struct user_desc *area)
{
    char *stack = map_pages(SMALL_STACK / PAGE);

    return clone(run, stack + SMALL_STACK, flags, NULL, &parents_word, area, &childs_word);
}

/* The kernel's wake is not a private one. */
static void await_clearing(atomic_int *word)
{
    for (int value; (value = *word);)
        futex(word, FUTEX_WAIT, value, NULL, NULL, 0);
}

static int note_the_words(UNUSED void *nothing)
{
    seen = parents_word == gettid() && childs_word == gettid();
    return 0;
}

CASE(clone_stores_the_id_before_the_thread_runs)
{
    pid_t id =
        start_bare(note_the_words, AS_THREAD | CLONE_PARENT_SETTID | CLONE_CHILD_SETTID, NULL);

    CHECK(id > 0 && parents_word == id);
    UNTIL(is_gone(id));
    CHECK(seen && childs_word == id);
}

static int end_after_a_nap(UNUSED void *nothing)
{
    usleep(30000);
    seen = childs_word;
    return 0;
}

CASE(child_cleartid_clears_the_word_and_wakes_its_waiter)
{
    childs_word = -1;
    CHECK(start_bare(end_after_a_nap, AS_THREAD | CLONE_CHILD_CLEARTID, NULL) > 0);
    await_clearing(&childs_word);
    CHECK(seen == -1 && parents_word == 0);
}

static int move_the_word(void *word)
{
    seen = syscall(SYS_set_tid_address, word) == gettid();
    return 0;
}

static int move_it_to_a_cold_page(UNUSED void *nothing)
{
    move_the_word(&other_word);
    crowd_out();
    return 0;
}

CASE(set_tid_address_chooses_another_word)
{
    childs_word = other_word = -1;
    CHECK(start_bare(move_it_to_a_cold_page, AS_THREAD | CLONE_CHILD_CLEARTID, NULL) > 0);
    await_clearing(&other_word);
    CHECK(seen && childs_word == -1);
}

static int move_it_out_of_reach(UNUSED void *nothing)
{
    return move_the_word((void *)0xc0100000);
}

CASE(a_word_that_cannot_be_cleared_does_no_harm)
{
    pid_t id = start_bare(move_it_out_of_reach, AS_THREAD, NULL);

    UNTIL(is_gone(id));
    CHECK(seen);
}

static struct user_desc own_area(void)
{
    struct user_desc area = {0};
    uint16_t selector;

    __asm__("mov %%gs, %0" : "=r"(selector));
    area.entry_number = selector >> 3;
    CHECK(syscall(SYS_get_thread_area, &area) == 0);
    return area;
}

static void check_own_area(void)
{
    struct user_desc area = own_area();

    CHECK(area.base_addr == pthread_self() && area.seg_32bit && !area.seg_not_present);
}

CASE(get_thread_area_describes_the_callers_own)
{
    join(start(check_own_area));
    check_own_area();
    FAILS(syscall(SYS_get_thread_area, &(struct user_desc){.entry_number = 1}), EINVAL);
    FAILS(syscall(SYS_get_thread_area, NULL), EFAULT);
}

/* It cannot call the C library, which would look for its own data in the area. */
static int read_the_area(UNUSED void *nothing)
{
    int first_word;

    __asm__ volatile("mov %%gs:0, %0" : "=r"(first_word));
    seen = first_word;
    return 0;
}

CASE(settls_gives_the_new_thread_alone_another_area)
{
    static uint32_t block[16] = {1234};
    struct user_desc area = own_area();

    /* The C library enters the kernel through a pointer in the area. */
    memcpy(block + 1, (uint32_t *)area.base_addr + 1, sizeof(block) - sizeof(*block));
    area.base_addr = (uintptr_t)block;
    CHECK(start_bare(read_the_area, AS_THREAD | CLONE_SETTLS, &area) > 0);
    UNTIL(seen);
    CHECK(seen == 1234);
    check_own_area();
}

CASE(clone_refuses_what_makes_no_sense)
{
    FAILS(start_bare(note_the_words, AS_THREAD & ~CLONE_SIGHAND, NULL), EINVAL);
    FAILS(start_bare(note_the_words, AS_THREAD & ~CLONE_VM, NULL), EINVAL);
    FAILS(start_bare(note_the_words, AS_THREAD | CLONE_SETTLS, (void *)PAGE), EFAULT);
}

CASE(clone3_refuses_what_makes_no_sense)
{
    uintptr_t stack = (uintptr_t)map_pages(1);
    struct clone_args no_size = {.flags = AS_THREAD, .stack = stack};
    struct clone_args with_signal = {
        .flags = AS_THREAD, .stack = stack, .stack_size = PAGE, .exit_signal = SIGCHLD};

    FAILS(syscall(SYS_clone3, &no_size, sizeof(no_size)), EINVAL);
    FAILS(syscall(SYS_clone3, &with_signal, sizeof(with_signal)), EINVAL);
    FAILS(syscall(SYS_clone3, &no_size, 8), EINVAL);
    FAILS(syscall(SYS_clone3, NULL, sizeof(no_size)), EFAULT);
}
