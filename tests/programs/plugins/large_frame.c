#define WORDS 64
#include "framed.h"
