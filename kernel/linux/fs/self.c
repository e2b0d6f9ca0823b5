/* These links are not stored in their directories, so no listing shows them. */
#include "kernel/linux/fs/self.h"

#include "base/string.h"
#include "base/text.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/proc/state.h"

static uint32_t self_number, descriptors_number;

void self_init(const struct node *self, const struct node *descriptors)
{
    self_number = self ? self->number : 0;
    descriptors_number = descriptors ? descriptors->number : 0;
}

struct node *self_find(const struct node *directory, const char *name)
{
    uint32_t number;

    if (!current)
        return NULL;
    if (directory->number == self_number && string_equal(name, "exe"))
        return current->linux->program;
    if (directory->number == self_number && string_equal(name, "cwd"))
        return current->linux->directory;
    if (directory->number != descriptors_number || !text_to_number(name, &number))
        return NULL;

    const struct file *file = descriptors_get(&current->linux->files, number);
    return file ? file->node : NULL;
}

struct node *self_link(void)
{
    static struct node link = {
        .number = INT32_MAX, .references = 1, .links = 1, .mode = S_IFLNK | 0777, .target = ""};

    return &link;
}
