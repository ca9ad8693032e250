/* Numbers to the digits that are shown, so that a printed bound is still one. */
#ifndef BALCUT_BASE_ROUNDING_H
#define BALCUT_BASE_ROUNDING_H

/* What "%.*g" prints of the result, with so many digits, reads back as no more than the number. */
double round_down(double number, int digits);

static inline double round_up(double number, int digits)
{
  return 0 - round_down(-number, digits);
}

#endif
