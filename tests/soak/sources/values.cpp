// Keeps values on the heap that have padding or an unused payload, and copies, compares and sorts
// them. An optimiser may load and compute with those bytes, but no result depends on them.
#include <algorithm>
#include <cstdio>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

namespace {

using Value = std::variant<std::monostate, char, int, double, std::string>;

struct Padded {
    char tag;
    long weight;
    short rank;
    bool is_odd : 1;
    unsigned level : 3;
};

struct Settings {
    Settings() {} // leaves the payloads unwritten
    std::optional<int> width;
    std::optional<char> mark;
    std::optional<double> scale;
    Value value;
};

Value value_of(int number) {
    switch (number % 5) {
    case 0:
        return {};
    case 1:
        return static_cast<char>(number);
    case 2:
        return number;
    case 3:
        return number / 4.0;
    default:
        return std::to_string(number);
    }
}

__attribute__((noinline)) long score(std::optional<int> width, std::optional<char> mark) {
    return (width && *width > 100) + (mark == 'a' || mark > 'p') + width.value_or(3);
}

long use_settings(int count) {
    std::vector<Settings> all;
    for (int number = 0; number < count; number++) {
        auto settings = std::make_unique<Settings>();
        if (number % 3 == 0)
            settings->width = number;
        if (number % 4 == 0)
            settings->mark = static_cast<char>('a' + number % 26);
        if (number % 7 == 0)
            settings->scale = number / 2.0;
        settings->value = value_of(number);
        all.push_back(*settings);
    }
    std::stable_sort(all.begin(), all.end(), [](const Settings &left, const Settings &right) {
        return std::tie(left.mark, left.width, left.value) <
               std::tie(right.mark, right.width, right.value);
    });
    long sum = 0;
    for (const Settings &settings : all)
        sum += score(settings.width, settings.mark) + (settings.scale > 9.0) +
               (settings.width == all.back().width) + (settings.value == all.back().value);
    return sum;
}

long use_padded(int count) {
    std::unique_ptr<Padded[]> items(new Padded[count]);
    for (int number = 0; number < count; number++) {
        items[number].tag = static_cast<char>(number % 11);
        items[number].weight = number * 7919L % 1009;
        items[number].rank = static_cast<short>(number);
        items[number].is_odd = number % 2 != 0;
        items[number].level = number % 8;
    }
    std::sort(&items[0], &items[0] + count, [](Padded left, Padded right) {
        return std::tie(left.tag, left.weight) < std::tie(right.tag, right.weight);
    });
    std::unordered_map<long, std::deque<Padded>> by_weight;
    std::map<char, std::optional<Padded>> by_tag;
    for (int index = 0; index < count; index++) {
        by_weight[items[index].weight].push_back(items[index]);
        std::optional<Padded> &best = by_tag[items[index].tag];
        if (items[index].is_odd && items[index].level > 4 && (!best || best->rank < 50))
            best = items[index];
    }
    long sum = 0;
    for (const auto &[weight, queue] : by_weight)
        sum += queue.front().level == 3 ? weight : queue.back().rank;
    for (const auto &[tag, best] : by_tag)
        sum += best ? best->weight : tag;
    return sum;
}

} // namespace

int main() {
    std::printf("%ld %ld\n", use_settings(3000), use_padded(5000));
}
