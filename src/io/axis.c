#include "io/axis.h"

#include <float.h>
#include <math.h>

static const double MARGIN_SHARE = 0.05;
/* A logarithmic axis spans at least this factor. */
static const double NARROW = 6;

Axis axis_create(const char *label, bool logarithmic)
{
  return (Axis){.label = label, .low = INFINITY, .high = -INFINITY, .logarithmic = logarithmic};
}

void axis_include(Axis *axis, double value)
{
  axis->has_zero |= axis->logarithmic && value == 0;
  if (!isfinite(value) || (axis->logarithmic && !(value >= DBL_MIN)))
    return;
  axis->low = MIN(axis->low, value);
  axis->high = MAX(axis->high, value);
}

void axis_settle(Axis *axis)
{
  if (axis->low > axis->high)
    *axis = (Axis){axis->label, 0, 1, false, false};
  if (axis->logarithmic && axis->high < NARROW * axis->low)
    *axis = (Axis){axis->label, axis->has_zero ? 0 : axis->low, axis->high, false, false};
  if (axis->logarithmic) {
    double span = log(axis->high) - log(axis->low);
    axis->low = MAX(axis->low * exp(-span * (axis->has_zero ? AXIS_ZERO_SHARE : MARGIN_SHARE)), DBL_MIN);
    axis->high = MIN(axis->high * exp(span * MARGIN_SHARE), DBL_MAX);
    return;
  }
  /* Ticks of four digits must differ. */
  double span = MAX(axis->high - axis->low, MARGIN_SHARE * MAX(fabs(axis->low), fabs(axis->high)));
  span = span > 0 ? span : 1;
  axis->low -= MARGIN_SHARE * span;
  axis->high += MARGIN_SHARE * span;
}

double axis_share(const Axis *axis, double value)
{
  if (!axis->logarithmic)
    return (value - axis->low) / (axis->high - axis->low);
  if (value == 0 && axis->has_zero)
    return AXIS_ZERO_SHARE / 4;
  return (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low));
}
