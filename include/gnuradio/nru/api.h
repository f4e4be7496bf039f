#pragma once

#define NRU_API __attribute__((visibility("default")))
