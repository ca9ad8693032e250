#include "base/rounding.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { NUMBER_BYTES = 40 };

double round_down(double number, int digits)
{
  char text[NUMBER_BYTES];
  (void)snprintf(text, sizeof text, "%.*g", digits, number);
  double nearest = strtod(text, NULL);
  if (!(nearest > number))
    return nearest;
  return nearest - pow(10, floor(log10(fabs(number))) - (digits - 1));
}
