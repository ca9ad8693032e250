#include "io/escape.h"

#include "io/text_decode.h"

#include <stdio.h>

const char *escape_name(EscapeSyntax syntax, const char *name, Escaped *escaped)
{
  bool json = syntax == ESCAPE_JSON;
  bool quoted = json || strpbrk(name, " \t\f\v\x1a,;|\"") || strchr("#%{", name[0]);
  bool foreign = json && !text_is_utf8(name);
  char *out = escaped->text;
  if (quoted)
    *out++ = '"';
  for (int i = 0; i < LONGEST_NAME && name[i]; i++) {
    unsigned char c = (unsigned char)name[i];
    if (json && (c < ' ' || (foreign && c >= 0x80))) {
      out += snprintf(out, sizeof "\\u0000", "\\u%04x", c);
      continue;
    }
    if (c == '"' || (json && c == '\\'))
      *out++ = json ? '\\' : '"';
    *out++ = name[i];
  }
  if (quoted)
    *out++ = '"';
  *out = '\0';
  return escaped->text;
}
