/* An archive is a series of blocks: a header, then the file's contents, then the next header. */
#include "kernel/start/tar.h"

#include "base/string.h"

#define BLOCK_SIZE 512u

enum {
    TYPE_OLD_FILE = '\0',
    TYPE_FILE = '0',
    TYPE_HARD_LINK = '1',
    TYPE_SYMBOLIC_LINK = '2',
    TYPE_CHARACTER_DEVICE = '3',
    TYPE_BLOCK_DEVICE = '4',
    TYPE_DIRECTORY = '5',
    TYPE_PIPE = '6',
    TYPE_LONG_TARGET = 'K', /* GNU: the contents are the next entry's link */
    TYPE_LONG_NAME = 'L',   /* GNU: the contents are the next entry's path */
};

struct header {
    char name[100], mode[8], user[8], group[8], size[12], time[12], checksum[8], type;
    char link[100], magic[6], version[2], owner_names[64], device[16], prefix[155], unused[12];
};

/* Numbers are octal. GNU writes one that does not fit in base 256, and sets the first bit. */
static uint64_t read_number(const char *digits, size_t size)
{
    bool is_binary = digits[0] & 0x80;
    uint64_t number = 0;

    for (size_t i = is_binary; i < size; i++) {
        if (is_binary)
            number = number << 8 | (uint8_t)digits[i];
        else if (digits[i] >= '0' && digits[i] <= '7')
            number = number * 8 + (digits[i] - '0');
    }
    return number;
}

/* The checksum is the sum of the bytes, with its own field counted as spaces. */
static bool has_right_checksum(const struct header *header)
{
    uint32_t pairs = 0; /* two sums side by side, since a large root has many headers */

    for (const uint32_t *word = (const void *)header; word < (const uint32_t *)(header + 1); word++)
        pairs += (*word & 0x00ff00ff) + (*word >> 8 & 0x00ff00ff);

    uint32_t sum = (pairs & 0xffff) + (pairs >> 16);
    for (size_t i = 0; i < sizeof(header->checksum); i++)
        sum += ' ' - (uint8_t)header->checksum[i];
    return sum == read_number(header->checksum, sizeof(header->checksum));
}

static struct tar_text text_at(const void *characters, size_t limit)
{
    return (struct tar_text){characters, strnlen(characters, limit)};
}

/* Steps over a header and its contents. Returns NULL at the end, and if they are damaged. */
static const struct header *take_header(struct tar *tar, struct tar_entry *entry,
                                        struct text *error)
{
    static const struct header end_of_archive;
    const struct header *header = (const void *)(tar->bytes + tar->offset);
    uint32_t left = tar->size - tar->offset;

    if (left == 0 || (left >= BLOCK_SIZE && memcmp(header, &end_of_archive, BLOCK_SIZE) == 0))
        return NULL;
    if (left < BLOCK_SIZE || !has_right_checksum(header)) {
        text_add(error, "the initrd is no tar archive, or is damaged at byte %u", tar->offset);
        return NULL;
    }

    uint64_t size = read_number(header->size, sizeof(header->size));
    uint64_t padded = BLOCK_SIZE + ((size + BLOCK_SIZE - 1) & ~(uint64_t)(BLOCK_SIZE - 1));
    if (size > left || padded > left) {
        text_add(error, "the initrd is truncated, within '%.100s'", header->name);
        return NULL;
    }
    entry->bytes = (const uint8_t *)(header + 1);
    entry->size = size;
    tar->offset += padded;
    return header;
}

static bool read_kind(char type, enum tar_kind *kind)
{
    switch (type) {
    case TYPE_OLD_FILE:
    case TYPE_FILE:
        *kind = TAR_FILE;
        return true;
    case TYPE_HARD_LINK:
        *kind = TAR_HARD_LINK;
        return true;
    case TYPE_SYMBOLIC_LINK:
        *kind = TAR_SYMBOLIC_LINK;
        return true;
    case TYPE_DIRECTORY:
        *kind = TAR_DIRECTORY;
        return true;
    default:
        *kind = TAR_SPECIAL;
        return type == TYPE_CHARACTER_DEVICE || type == TYPE_BLOCK_DEVICE || type == TYPE_PIPE;
    }
}

bool tar_next(struct tar *tar, struct tar_entry *entry, struct text *error)
{
    const struct header *header;

    *entry = (struct tar_entry){0};
    while ((header = take_header(tar, entry, error)) &&
           (header->type == TYPE_LONG_NAME || header->type == TYPE_LONG_TARGET))
        *(header->type == TYPE_LONG_NAME ? &entry->name : &entry->target) =
            text_at(entry->bytes, entry->size);
    if (!header) {
        if (!error->length && (entry->name.characters || entry->target.characters))
            text_add(error, "the initrd is truncated, after a long name");
        return false;
    }

    if (!read_kind(header->type, &entry->kind)) {
        text_add(error,
                 "'%.100s' in the initrd is no plain file, directory or link; make it with: "
                 "tar --format=gnu",
                 header->name);
        return false;
    }
    entry->permissions = read_number(header->mode, sizeof(header->mode)) & 07777;
    entry->modified = read_number(header->time, sizeof(header->time));
    if (!entry->target.characters)
        entry->target = text_at(header->link, sizeof(header->link));
    if (!entry->name.characters) {
        entry->name = text_at(header->name, sizeof(header->name));
        if (memcmp(header->magic, "ustar", sizeof(header->magic)) == 0)
            entry->prefix = text_at(header->prefix, sizeof(header->prefix));
    }
    return true;
}
