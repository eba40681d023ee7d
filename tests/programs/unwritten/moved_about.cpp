// Padding and empty optionals are copied, sorted and returned.
// options: --exact
// expect: clean
// twin: none
// flags: -O2
#include "values.h"

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

struct item {
    item(int key) : letter(static_cast<char>(key)) {
        if (key % 3 == 0)
            number = key;
    }
    char letter;
    std::optional<long> number;
    std::variant<char, double> choice;
    std::string name;
};

static NOINLINE std::optional<long> number_of(const item &from) {
    return from.number;
}

static int by_letter(const void *left, const void *right) {
    return static_cast<const padded *>(left)->letter - static_cast<const padded *>(right)->letter;
}

void run() {
    std::vector<item> items;
    for (int index = 0; index < 300; index++)
        items.push_back(*std::make_unique<item>(index * 37 % 101));
    std::stable_sort(items.begin(), items.end(), [](const item &left, const item &right) {
        return left.number < right.number;
    });
    std::map<char, item> by_key;
    for (const item &each : items) {
        BRANCH_ON(number_of(each).value_or(1) > 50);
        by_key.emplace(each.letter, each);
    }
    REQUIRE(by_key.size() == 101);

    std::unique_ptr<padded[]> table(new padded[300]);
    for (int index = 0; index < 300; index++)
        table[index].letter = items[index].letter;
    qsort(table.get(), 300, sizeof(padded), by_letter);
    REQUIRE(table[0].letter == 0 && table[299].letter == 100);
}
