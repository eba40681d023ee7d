#define WORDS 32
#include "framed.h"
