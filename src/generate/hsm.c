#include "generate/model.h"

const Model HSM_MODEL = {0};
