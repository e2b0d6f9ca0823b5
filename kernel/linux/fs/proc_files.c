/* The layouts are those of proc(5). Each read goes through the lines again from the first. */
#include "kernel/linux/fs/proc_files.h"

#include "base/text.h"
#include "kernel/linux/proc/state.h"
#include "kernel/study/one_pass/one_pass.h"

#define LINE_SIZE 80

/* Adds nothing when there is no such line. */
typedef void line_writer(struct text *line, uint32_t number);

static int read_lines(line_writer *write, struct file *file, vaddr_t buffer, uint32_t size)
{
    uint32_t done = 0;

    for (uint32_t number = 0, end = 0; done < size; number++) {
        char characters[LINE_SIZE];
        struct text line = text_in(characters, sizeof(characters));

        write(&line, number);
        if (!line.length)
            break;
        end += line.length;
        if (end <= file->offset)
            continue;

        uint32_t left = MIN(end - file->offset, line.length), step = MIN(left, size - done);
        if (user_write(buffer + done, characters + line.length - left, step) < 0)
            return done ? (int)done : -EFAULT;
        done += step;
        file->offset += step;
    }
    return done;
}

/* An object does not know its file's name, so its id stands in the column of the inode. */
static void write_region(struct text *line, uint32_t number)
{
    const struct space *space = current->space;

    if (number >= space->regions.count)
        return;

    const struct region *region = &space->regions.at[number];
    bool is_heap =
        !region->object && region->start < space->heap_end && region->end > space->heap_start;
    text_add(line, "%08x-%08x %c%c%c%c %08llx 00:00 %u %s\n", region->start, region->end,
             region->protection & PROT_READ ? 'r' : '-',
             region->protection & PROT_WRITE ? 'w' : '-',
             region->protection & PROT_EXEC ? 'x' : '-', region->is_shared ? 's' : 'p',
             region->object ? (uint64_t)region->first_page * PAGE_SIZE : 0,
             region->object ? region->object->id - FIRST_OBJECT_ID + 1 : 0,
             region->is_stack ? "[stack]"
             : is_heap        ? "[heap]"
                              : "");
}

/* In pages: mapped, resident, resident and an object's, code, nothing, data and stack, nothing. */
static void write_sizes(struct text *line, uint32_t number)
{
    struct space *space = current->space;
    uint32_t mapped = 0, resident = 0, shared = 0, code = 0, data = 0;
    const pte_t *entry;

    if (number > 0)
        return;
    for_each_region(region, &space->regions, 0, KERNEL_BASE) {
        uint32_t pages = (region->end - region->start) / PAGE_SIZE;

        mapped += pages;
        code += region->segment_end && (region->protection & PROT_EXEC) ? pages : 0;
        data += !region->is_shared && (region->protection & PROT_WRITE) ? pages : 0;
    }
    for (vaddr_t at = 0; (entry = page_table_next(&space->map, &at, KERNEL_BASE));
         at += PAGE_SIZE) {
        resident += pte_is_resident(*entry);
        shared += pte_is_resident(*entry) && pte_frame(*entry)->object;
    }
    text_add(line, "%u %u %u %u 0 %u 0\n", mapped, resident, shared, code, data);
}

static void write_mount(struct text *line, uint32_t number)
{
    if (number == 0)
        text_add(line, "tmpfs / tmpfs rw 0 0\n");
}

static int read_maps(struct file *file, vaddr_t buffer, uint32_t size)
{
    return read_lines(write_region, file, buffer, size);
}

static int read_statm(struct file *file, vaddr_t buffer, uint32_t size)
{
    one_pass_refuse("it asks how many of its pages are resident, in /proc/self/statm");
    return read_lines(write_sizes, file, buffer, size);
}

static int read_mounts(struct file *file, vaddr_t buffer, uint32_t size)
{
    return read_lines(write_mount, file, buffer, size);
}

const struct file_type maps_report = {.can_seek = true, .read = read_maps};
const struct file_type statm_report = {.can_seek = true, .read = read_statm};
const struct file_type mounts_report = {.can_seek = true, .read = read_mounts};
