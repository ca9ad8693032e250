#include "io/escape.h"

#include "io/text_decode.h"

#include <stdio.h>

const char *escape_name(EscapeSyntax syntax, const char *name, Escaped *escaped)
{
  bool json = syntax == ESCAPE_JSON;
  bool newick = syntax == ESCAPE_NEWICK;
  bool quoted = json || strpbrk(name, " \t\f\v\x1a,;|\"") || strchr("#%{", name[0]) ||
                (newick && strpbrk(name, "()[]{}':_=\\"));
  char quote = newick ? '\'' : '"';
  bool foreign = json && !text_is_utf8(name);
  char *out = escaped->text;
  if (quoted)
    *out++ = quote;
  for (int i = 0; i < LONGEST_NAME && name[i]; i++) {
    unsigned char c = (unsigned char)name[i];
    if (json && (c < ' ' || (foreign && c >= 0x80))) {
      out += snprintf(out, sizeof "\\u0000", "\\u%04x", c);
      continue;
    }
    if (name[i] == quote || (json && c == '\\'))
      *out++ = (char)(json ? '\\' : quote);
    *out++ = name[i];
  }
  if (quoted)
    *out++ = quote;
  *out = '\0';
  return escaped->text;
}
