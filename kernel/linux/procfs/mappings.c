/* Programs parse these files, so even the spaces are those of Linux 6.1 on the i386. */
#include "kernel/linux/procfs/mappings.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/tree.h"
#include "kernel/linux/procfs/census.h"
#include "kernel/study/zero_page.h"
#include "mm/ahead/lib/reader.h"

#define NAME_COLUMN 49

/* An entry of pagemap. The low bits hold a frame's number, or a swap device's and a slot's. */
#define PAGEMAP_PRESENT    (1ull << 63)
#define PAGEMAP_SWAPPED    (1ull << 62)
#define PAGEMAP_OF_OBJECT  (1ull << 61)
#define PAGEMAP_EXCLUSIVE  (1ull << 56)
#define PAGEMAP_SLOT_SHIFT 5

/* NULL if it has none. */
static const char *name_of(const struct space *space, const struct region *region)
{
    static char path[PATH_SIZE];
    const struct object *object = region->object;

    if (object && object->kind == OBJECT_ANONYMOUS)
        return "/dev/zero (deleted)"; /* Linux makes shared memory by mapping that device */
    if (object)
        return object->node && tree_path_of(object->node, path) > 0 ? path : "/unnamed (deleted)";
    if (region->is_stack && region->end > space->stack_floor)
        return "[stack]";
    return region->start < space->heap_end && region->end > space->heap_start ? "[heap]" : NULL;
}

/* The line is the first thing in `text`. */
static void add_heading(struct text *text, const struct region *region, const char *name)
{
    const struct object *object = region->object;

    text_add(text, "%08x-%08x %c%c%c%c %08llx 00:%02x %u ", region->start, region->end,
             region->protection & PROT_READ ? 'r' : '-',
             region->protection & PROT_WRITE ? 'w' : '-',
             region->protection & PROT_EXEC ? 'x' : '-', region->is_shared ? 's' : 'p',
             object ? (uint64_t)region->first_page * PAGE_SIZE : 0, object ? STORE_DEVICE : 0,
             object && object->node ? object->node->number : 0);
    while (name && text->length < NAME_COLUMN)
        text_add(text, " ");
    for (; name && *name; name++)
        text_add(text, "%c", *name == '\n' ? '?' : *name);
    text_add(text, "\n");
}

void mappings_show_region(struct text *text, const struct subject *subject,
                          const struct region *region)
{
    add_heading(text, region, name_of(subject->space, region));
}

static void add_pages(struct text *text, const char *label, uint32_t pages)
{
    text_add(text, "%-16s%8u kB\n", label, pages * KB_PER_PAGE);
}

static void add_share(struct text *text, const char *label, uint64_t share)
{
    text_add(text, "%-16s%8llu kB\n", label, share * KB_PER_PAGE / WHOLE_PAGE);
}

static void add_census(struct text *text, const struct census *census, bool with_kinds)
{
    add_pages(text, "Rss:", census->resident);
    add_share(text, "Pss:", census->share);
    add_share(text, "Pss_Dirty:", census->dirty_share);
    if (with_kinds) {
        add_share(text, "Pss_Anon:", census->share_of_kind[PAGE_ANONYMOUS]);
        add_share(text, "Pss_File:", census->share_of_kind[PAGE_OF_FILE]);
        add_share(text, "Pss_Shmem:", census->share_of_kind[PAGE_OF_SHARED_MEMORY]);
    }
    add_pages(text, "Shared_Clean:", census->shared_clean);
    add_pages(text, "Shared_Dirty:", census->shared_dirty);
    add_pages(text, "Private_Clean:", census->private_clean);
    add_pages(text, "Private_Dirty:", census->private_dirty);
    add_pages(text, "Referenced:", census->referenced);
    add_pages(text, "Anonymous:", census->of_kind[PAGE_ANONYMOUS]);
    add_pages(text, "LazyFree:", 0);
    add_pages(text, "AnonHugePages:", 0);
    add_pages(text, "Swap:", census->swapped + census->swapped_in_objects);
    add_share(text, "Locked:", census->locked_share);
}

/* "mw" and the like say what mprotect may allow. proc(5) explains them all. */
static void add_flags(struct text *text, const struct region *region)
{
    const struct {
        const char *letters;
        bool is_set;
    } flags[] = {
        {"rd", region->protection & PROT_READ},
        {"wr", region->protection & PROT_WRITE},
        {"ex", region->protection & PROT_EXEC},
        {"sh", region->is_shared && !region->is_read_only},
        {"mr", true},
        {"mw", !region->is_read_only},
        {"me", true},
        {"ms", region->is_shared},
        {"gd", region->is_stack},
        {"lo", region->is_locked},
        {"sr", region->advice == ADVICE_SEQUENTIAL},
        {"rr", region->advice == ADVICE_RANDOM},
        {"dc", region->child_lacks},
        {"wf", region->child_wipes},
    };

    text_add(text, "VmFlags: ");
    for (unsigned i = 0; i < ARRAY_LENGTH(flags); i++)
        if (flags[i].is_set)
            text_add(text, "%s ", flags[i].letters);
    text_add(text, "\n");
}

void mappings_show_pages(struct text *text, const struct subject *subject,
                         const struct region *region)
{
    struct census census = census_take(subject->space, region->start, region->end);

    mappings_show_region(text, subject, region);
    add_pages(text, "Size:", (region->end - region->start) / PAGE_SIZE);
    add_pages(text, "KernelPageSize:", 1);
    add_pages(text, "MMUPageSize:", 1);
    add_census(text, &census, false);
    add_flags(text, region);
}

void mappings_show_sums(struct text *text, const struct subject *subject)
{
    if (!subject->space || !subject->space->regions.count)
        return;

    const struct region_list *regions = &subject->space->regions;
    struct region all = {.start = regions->at[0].start, .end = regions->at[regions->count - 1].end};
    struct census census = census_take(subject->space, all.start, all.end);

    add_heading(text, &all, "[rollup]");
    add_census(text, &census, true);
}

/* As on Linux, only root is told which frame or slot it is. */
static uint64_t pagemap_entry(const struct space *space, vaddr_t address)
{
    const pte_t *entry = page_table_find(&space->map, address);

    if (entry && pte_kind(*entry) == PTE_SWAPPED)
        return PAGEMAP_SWAPPED | (access_is_root() ? pte_slot(*entry) << PAGEMAP_SLOT_SHIFT : 0);
    if (entry && zero_page_is_in(*entry))
        return PAGEMAP_PRESENT | (access_is_root() ? *entry / PAGE_SIZE : 0);
    if (!entry || !pte_is_resident(*entry))
        return 0;

    const struct frame *frame = pte_frame(*entry);
    return PAGEMAP_PRESENT | (frame->object ? PAGEMAP_OF_OBJECT : 0) |
           (frame->sharers == 1 ? PAGEMAP_EXCLUSIVE : 0) |
           (access_is_root() ? frame_address(frame) / PAGE_SIZE : 0);
}

int mappings_read_entries(const struct subject *subject, uint64_t offset, vaddr_t buffer,
                          uint32_t size)
{
    uint64_t entry, page = offset / sizeof(entry);
    uint32_t done = 0;

    if (offset % sizeof(entry) || size % sizeof(entry))
        return -EINVAL;
    for (; subject->space && done < size && page < KERNEL_BASE / PAGE_SIZE; page++) {
        entry = pagemap_entry(subject->space, page * PAGE_SIZE);
        if (user_write(buffer + done, &entry, sizeof(entry)) < 0)
            return done ? (int)done : -EFAULT;
        done += sizeof(entry);
    }
    return done;
}
