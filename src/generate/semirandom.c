#include "generate/model.h"

const Model SEMIRANDOM_MODEL = {0};
