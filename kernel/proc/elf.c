/* The ELF format. The names are those of the System V ABI, so that it can be searched for them. */
#include "kernel/proc/elf.h"

#include "base/layout.h"
#include "base/string.h"

/* Where a position-independent program goes. Its loader, or the program itself, relocates it. */
#define MOVABLE_BASE 0x00400000u

#define ELFMAG "\177ELF"

enum {
    SELFMAG = 4,
    EI_CLASS = 4,
    EI_DATA = 5,
    EI_NIDENT = 16,

    ELFCLASS64 = 2,
    ELFDATA2LSB = 1,
    ET_EXEC = 2,
    ET_DYN = 3,
    EM_386 = 3,

    PT_LOAD = 1,
    PT_INTERP = 3,
    PT_FAULTLINE_LOCKED = 0x6fa01700, /* in the range that is left to operating systems */
    PF_X = 1,
    PF_W = 2,
    PF_R = 4,
};

typedef struct {
    uint8_t e_ident[EI_NIDENT];
    uint16_t e_type, e_machine;
    uint32_t e_version, e_entry, e_phoff, e_shoff, e_flags;
    uint16_t e_ehsize, e_phentsize, e_phnum, e_shentsize, e_shnum, e_shstrndx;
} Elf32_Ehdr;

typedef struct {
    uint32_t p_type, p_offset, p_vaddr, p_paddr, p_filesz, p_memsz, p_flags, p_align;
} Elf32_Phdr;

static bool lies_within(uint32_t start, uint32_t length, uint32_t limit)
{
    return start <= limit && length <= limit - start;
}

/* From here on, a function that returns text returns what is wrong, or NULL. */
static const char *read_bytes(const struct elf_file *file, uint32_t offset, void *to, uint32_t size)
{
    if (!lies_within(offset, size, file->size))
        return "it is truncated";
    return file->read(file->source, offset, to, size) ? NULL : "there is no memory to read it";
}

static const char *read_file_header(const struct elf_file *file, Elf32_Ehdr *header)
{
    const char *problem = read_bytes(file, 0, header, MIN(file->size, sizeof(*header)));

    if (problem)
        return problem;
    if (file->size < SELFMAG || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0)
        return "it is not an ELF executable";
    if (file->size < sizeof(*header))
        return "it is truncated";
    if (header->e_ident[EI_CLASS] == ELFCLASS64)
        return "it is a 64-bit executable";
    if (header->e_ident[EI_DATA] != ELFDATA2LSB || header->e_machine != EM_386)
        return "it is for another processor than the i386";
    if (header->e_type != ET_EXEC && header->e_type != ET_DYN)
        return "it is an object file or a core dump, not a linked executable";
    if (header->e_phentsize != sizeof(Elf32_Phdr))
        return "its program headers are damaged";
    if (!lies_within(header->e_phoff, header->e_phnum * sizeof(Elf32_Phdr), file->size))
        return "it is truncated";
    return header->e_entry ? NULL : "it has no entry point, like a shared library";
}

static const char *read_loader(const struct elf_file *file, const Elf32_Phdr *segment, char *path)
{
    static const char damaged[] = "the name of its loader is damaged or too long";

    if (segment->p_filesz < 2 || segment->p_filesz > LOADER_PATH_SIZE)
        return damaged;

    const char *problem = read_bytes(file, segment->p_offset, path, segment->p_filesz);
    return problem ? problem : !path[0] || path[segment->p_filesz - 1] ? damaged : NULL;
}

static const char *check_segment(const Elf32_Phdr *segment, uint32_t size, vaddr_t base,
                                 vaddr_t limit)
{
    if (segment->p_filesz && !lies_within(segment->p_offset, segment->p_filesz, size))
        return "it is truncated";
    if (segment->p_filesz > segment->p_memsz ||
        (segment->p_filesz && page_offset(segment->p_offset) != page_offset(segment->p_vaddr)))
        return "a segment's header is damaged";
    if (!lies_within(segment->p_vaddr, segment->p_memsz, limit - base) ||
        base + segment->p_vaddr < USER_START)
        return "a segment lies outside the addresses that a program may use";
    return NULL;
}

static void add_segment(struct executable *executable, const Elf32_Phdr *segment,
                        uint32_t headers_offset)
{
    vaddr_t address = executable->base + segment->p_vaddr;
    struct region region = {
        .start = page_round_down(address),
        .end = page_round_up(address + segment->p_memsz),
        .protection = (segment->p_flags & PF_R ? PROT_READ : 0) |
                      (segment->p_flags & PF_W ? PROT_WRITE : 0) |
                      (segment->p_flags & PF_X ? PROT_EXEC : 0),
    };

    if (segment->p_filesz) {
        region.first_page = segment->p_offset / PAGE_SIZE;
        region.segment_end = segment->p_offset + segment->p_filesz;
    }
    if (headers_offset - segment->p_offset < segment->p_filesz)
        executable->headers = address + headers_offset - segment->p_offset;
    executable->segments[executable->segment_count++] = region;
    executable->start = MIN(executable->start, region.start);
    executable->end = MAX(executable->end, region.end);
}

static const char *read_segment(const struct elf_file *file, const Elf32_Ehdr *header,
                                unsigned index, vaddr_t limit, struct executable *executable)
{
    Elf32_Phdr segment;
    const char *problem =
        read_bytes(file, header->e_phoff + index * sizeof(segment), &segment, sizeof(segment));

    if (problem)
        return problem;
    executable->locks_itself |= segment.p_type == PT_FAULTLINE_LOCKED;
    if (segment.p_type == PT_INTERP)
        return read_loader(file, &segment, executable->loader);
    if (segment.p_type != PT_LOAD || segment.p_memsz == 0)
        return NULL;
    if (executable->segment_count == MAX_SEGMENTS)
        return "it has too many segments";
    problem = check_segment(&segment, file->size, executable->base, limit);
    if (!problem)
        add_segment(executable, &segment, header->e_phoff);
    return problem;
}

static const char *check_entry(const struct executable *executable)
{
    for (unsigned i = 0; i < executable->segment_count; i++) {
        const struct region *segment = &executable->segments[i];

        if (executable->entry >= segment->start && executable->entry < segment->end)
            return NULL;
    }
    return "its entry point is in none of its segments";
}

const char *elf_read(const struct elf_file *file, vaddr_t limit, struct executable *executable)
{
    Elf32_Ehdr header;
    const char *problem = read_file_header(file, &header);

    if (problem)
        return problem;

    vaddr_t base = header.e_type == ET_DYN ? MOVABLE_BASE : 0;
    *executable = (struct executable){
        .start = limit,
        .entry = base + header.e_entry,
        .is_movable = header.e_type == ET_DYN,
        .base = base,
        .header_count = header.e_phnum,
        .header_size = header.e_phentsize,
    };
    for (unsigned i = 0; !problem && i < header.e_phnum; i++)
        problem = read_segment(file, &header, i, limit, executable);
    return problem ? problem : check_entry(executable);
}
