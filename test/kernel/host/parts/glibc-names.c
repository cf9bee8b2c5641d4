// What Debian's libstdc++ and libgcc want of glibc, and musl lacks or names otherwise.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/random.h>
#include <time.h>

char __libc_single_threaded = 0;

unsigned long __getauxval(unsigned long type) { return getauxval(type); }
int fseeko64(FILE *file, off64_t offset, int whence) { return fseeko(file, offset, whence); }
off64_t ftello64(FILE *file) { return ftello(file); }

unsigned long __isoc23_strtoul(const char *text, char **end, int base) {
  return strtoul(text, end, base);
}

size_t __strftime_l(char *text, size_t size, const char *format, const struct tm *time, locale_t locale) {
  return strftime_l(text, size, format, time, locale);
}

uint32_t arc4random(void) {
  uint32_t value;
  if (getrandom(&value, sizeof value, 0) != sizeof value) abort();
  return value;
}

// A thread's objects are never destroyed, which only leaks them.
int __cxa_thread_atexit_impl(void (*destroy)(void *), void *object, void *library) { return 0; }

struct search {
  ElfW(Addr) address;
  struct dl_find_object *result;
};

static int holds_address(struct dl_phdr_info *object, size_t size, void *data) {
  struct search *search = data;
  int holds = 0;
  *search->result = (struct dl_find_object){0};
  for (int index = 0; index < object->dlpi_phnum; index++) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
    ElfW(Addr) start = object->dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_LOAD && search->address - start < segment->p_memsz) holds = 1;
    if (segment->p_type == PT_GNU_EH_FRAME) search->result->dlfo_eh_frame = (void *)start;
  }
  return holds;
}

// C++ exceptions find their unwinding tables with this.
int _dl_find_object(void *address, struct dl_find_object *result) {
  return dl_iterate_phdr(holds_address, &(struct search){(ElfW(Addr))address, result}) ? 0 : -1;
}
