/* ELPA 2022.11 builds its settings file with `sprintf(buffer, "%s...", buffer, ...)`, which C
 * leaves undefined. Debian compiles it with _FORTIFY_SOURCE, whose sprintf empties the buffer
 * first, so the file loses its headings and its keys. This takes the place of that function and
 * formats aside, so that ELPA writes the file that it means to. */
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int __sprintf_chk(char* buffer, int flag, size_t capacity, const char* format, ...) {
  (void)flag;
  char* text;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0 || (size_t)length >= capacity) abort();
  memcpy(buffer, text, (size_t)length + 1);
  free(text);
  return length;
}
