/* Memory here means the policy's frames. Locked pages and the kernel's own lie outside them. */
#include "kernel/linux/procfs/machine.h"

#include <cpuid.h>

#include "kernel/linux/options.h"
#include "kernel/linux/procfs/census.h"
#include "kernel/linux/procfs/status.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

struct frame_uses {
    uint32_t free, of_kind[PAGE_KINDS];
    uint32_t in_objects, mapped; /* those of the last two kinds; and how many of them are mapped */
    uint32_t also_in_swap;
};

static struct frame_uses count_frames(void)
{
    struct frame_uses uses = {.free = scope_frames() - frame_count(FRAME_PAGEABLE)};

    for (struct frame *frame = frame_table; frame < frame_table + frame_table_length(); frame++) {
        if (frame->use != FRAME_PAGEABLE)
            continue;
        uses.of_kind[census_kind_of(frame)]++;
        uses.in_objects += frame->object != NULL;
        uses.mapped += frame->object && frame->sharers;
        uses.also_in_swap += frame->slot != NO_SLOT;
    }
    return uses;
}

static void add_pages(struct text *text, const char *label, uint32_t pages)
{
    text_add(text, "%-16s%8u kB\n", label, pages * KB_PER_PAGE);
}

void machine_show_memory(struct text *text, UNUSED const struct subject *subject)
{
    struct frame_uses uses = count_frames();

    add_pages(text, "MemTotal:", scope_frames());
    add_pages(text, "MemFree:", uses.free);
    /* What a program could have without any swapping. */
    add_pages(text, "MemAvailable:", uses.free + uses.of_kind[PAGE_OF_FILE]);
    add_pages(text, "Buffers:", 0);
    add_pages(text, "Cached:", uses.in_objects);
    add_pages(text, "SwapCached:", uses.also_in_swap);
    add_pages(text, "Unevictable:", frame_count(FRAME_LOCKED));
    add_pages(text, "Mlocked:", frame_count(FRAME_LOCKED));
    add_pages(text, "SwapTotal:", swap_size());
    add_pages(text, "SwapFree:", swap_size() - swap_used());
    add_pages(text, "Dirty:", 0); /* no file has a disk to be written to */
    add_pages(text, "Writeback:", 0);
    add_pages(text, "AnonPages:", uses.of_kind[PAGE_ANONYMOUS]);
    add_pages(text, "Mapped:", uses.mapped);
    add_pages(text, "Shmem:", uses.of_kind[PAGE_OF_SHARED_MEMORY]);
    add_pages(text, "SReclaimable:", 0);
    add_pages(text, "PageTables:", frame_count(FRAME_TABLE));
}

static void add_count(struct text *text, const char *label, uint64_t count)
{
    text_add(text, "%s %llu\n", label, count);
}

void machine_show_counters(struct text *text, UNUSED const struct subject *subject)
{
    const uint64_t *count = total_counters.of;
    struct frame_uses uses = count_frames();

    add_count(text, "nr_free_pages", uses.free);
    add_count(text, "nr_mlock", frame_count(FRAME_LOCKED));
    add_count(text, "nr_anon_pages", uses.of_kind[PAGE_ANONYMOUS]);
    add_count(text, "nr_mapped", uses.mapped);
    add_count(text, "nr_file_pages", uses.in_objects);
    add_count(text, "nr_shmem", uses.of_kind[PAGE_OF_SHARED_MEMORY]);
    add_count(text, "nr_page_table_pages", frame_count(FRAME_TABLE));
    add_count(text, "nr_swapcached", uses.also_in_swap);
    add_count(text, "pgpgin", status_major_faults(&total_counters) * KB_PER_PAGE);
    add_count(text, "pgpgout", count[COUNT_WRITEBACKS] * KB_PER_PAGE);
    add_count(text, "pswpin", count[COUNT_SWAP_INS]);
    add_count(text, "pswpout", count[COUNT_WRITEBACKS]);
    add_count(text, "pgfault", count[COUNT_FAULTS] + count[COUNT_SOFT_FAULTS]);
    add_count(text, "pgmajfault", status_major_faults(&total_counters));
    add_count(text, "pgsteal_direct", count[COUNT_EVICTIONS]);
}

void machine_show_times(struct text *text, UNUSED const struct subject *subject)
{
    uint64_t kernel = 0, idle = time_spent_idle();
    unsigned running = 0, blocked = 0;

    for_each_process(process)
        kernel += time_in_kernel(&process->study->cpu_time) +
                  time_in_kernel(&process->linux->children.cpu_time);
    for_each_thread(thread) {
        running += *status_state_of(thread->process, thread) == 'R';
        blocked += *status_state_of(thread->process, thread) == 'D';
    }

    uint64_t busy = time_elapsed() - idle, user = busy - MIN(kernel, busy);
    for (unsigned line = 0; line < 2; line++) /* for all CPUs, and for the only one */
        text_add(text, "%s %llu 0 %llu %llu 0 0 0 0 0 0\n", line ? "cpu0" : "cpu ",
                 entry_hundredths(user), entry_hundredths(kernel), entry_hundredths(idle));
    text_add(text, "btime %llu\nprocs_running %u\nprocs_blocked %u\n",
             (uint64_t)linux_settings->epoch, running, blocked);
}

/* By the clock that programs see, which hides some of the idle time too. */
void machine_show_uptime(struct text *text, UNUSED const struct subject *subject)
{
    uint64_t up = entry_hundredths(time_read());
    uint64_t idle = MIN(entry_hundredths(time_spent_idle()), up);

    text_add(text, "%llu.%02llu %llu.%02llu\n", up / 100, up % 100, idle / 100, idle % 100);
}

void machine_show_cpu(struct text *text, UNUSED const struct subject *subject)
{
    unsigned vendor[3], version, unused[3];

    __cpuid(0, unused[0], vendor[0], vendor[2], vendor[1]);
    __cpuid(1, version, unused[0], unused[1], unused[2]);
    text_add(text, "processor\t: 0\nvendor_id\t: %.12s\n", (const char *)vendor);
    text_add(text, "cpu family\t: %u\nmodel\t\t: %u\nstepping\t: %u\n\n",
             (version >> 8 & 0xf) + (version >> 20 & 0xff),
             (version >> 4 & 0xf) | (version >> 12 & 0xf0), version & 0xf);
}

void machine_show_lowest_address(struct text *text, UNUSED const struct subject *subject)
{
    text_add(text, "%u\n", USER_START);
}
