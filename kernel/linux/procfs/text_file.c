/*
 * The text comes in pieces: one for each region, or else one for the whole file. The open file
 * keeps its piece, so a program that reads a byte at a time gets figures from a single moment.
 */
#include "kernel/linux/procfs/text_file.h"

#include "kernel/linux/procfs/entry.h"
#include "kernel/proc/exec.h"
#include "kernel/study/one_pass/one_pass.h"
#include "mm/physical/pool.h"

#define CHANGE_SIZE 32

struct piece {
    uint64_t start;       /* its offset in the file */
    vaddr_t next_address; /* from which to look for the next piece's region */
    struct text text;
    char characters[PATH_SIZE + 2048];
};

static void refuse_one_pass(const struct proc_entry *entry)
{
    char characters[80];
    struct text reason = text_in(characters, sizeof(characters));

    text_add(&reason, "it asks about its paging, by reading %s in /proc", entry->name);
    one_pass_refuse(characters);
}

/* Returns false at the end of the file. */
static bool write_next_piece(struct piece *piece, const struct proc_entry *entry,
                             const struct subject *subject)
{
    vaddr_t from = piece->next_address;
    const struct region *region =
        entry->show_region && subject->space ? region_from(&subject->space->regions, from) : NULL;

    if (entry->show_region ? !region : from != 0)
        return false;
    piece->start += piece->text.length;
    piece->next_address = region ? region->end : KERNEL_BASE;
    piece->text = text_in(piece->characters, sizeof(piece->characters));
    if (region)
        entry->show_region(&piece->text, subject, region);
    else if (entry->show)
        entry->show(&piece->text, subject);
    else
        text_add(&piece->text, "%s\n", entry->text);
    return true;
}

static int read_pieces(struct file *file, const struct subject *subject, vaddr_t buffer,
                       uint32_t size)
{
    struct piece *piece = file->piece;
    uint32_t done = 0;

    if (file->offset == 0 || file->offset < piece->start)
        piece->start = piece->next_address = piece->text.length = 0;
    while (done < size) {
        uint64_t at = file->offset + done - piece->start;

        if (at >= piece->text.length) {
            if (!write_next_piece(piece, file->node->proc.entry, subject))
                break;
            continue;
        }

        uint32_t step = file_step(buffer + done, MIN(piece->text.length - at, size - done));
        if (user_write(buffer + done, piece->characters + at, step) < 0)
            return done ? (int)done : -EFAULT;
        done += step;
    }
    return done;
}

static int read_text(struct file *file, vaddr_t buffer, uint32_t size)
{
    const struct proc_entry *entry = file->node->proc.entry;
    struct subject subject;

    if (!entry_find_subject(file->node, &subject))
        return -ESRCH;
    if (entry->shows_paging)
        refuse_one_pass(entry);
    if (!entry->read && !file->piece && !(file->piece = pool_alloc(sizeof(*file->piece))))
        return -ENOMEM;

    int done = entry->read ? entry->read(&subject, file->offset, buffer, size)
                           : read_pieces(file, &subject, buffer, size);
    file->offset += MAX(done, 0);
    return done;
}

static int write_text(struct file *file, vaddr_t buffer, uint32_t size)
{
    const struct proc_entry *entry = file->node->proc.entry;
    char text[CHANGE_SIZE] = {0};
    struct subject subject;

    if (user_read(text, buffer, MIN(size, sizeof(text) - 1)) < 0)
        return -EFAULT;
    if (!entry_find_subject(file->node, &subject))
        return -ESRCH;

    int error = entry->change ? entry->change(&subject, text) : -EINVAL;
    return error ? error : (int)size;
}

static void close_text(struct file *file)
{
    pool_free(file->piece);
}

const struct file_type text_file_type = {
    .can_seek = true, .read = read_text, .write = write_text, .close = close_text};
