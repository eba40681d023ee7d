// Node-based containers, strings and shared pointers, filled and emptied out of order.
#include <algorithm>
#include <cstdio>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

int main() {
    size_t total = 0;
    for (size_t round = 0; round < 4; round++) {
        std::map<std::string, std::vector<size_t>> index;
        std::unordered_map<size_t, std::shared_ptr<std::string>> names;
        std::list<std::string> recent;
        for (size_t i = 0; i < 100000; i++) {
            size_t key = (i * 7919 + round) % 30011;
            auto name = std::make_shared<std::string>("a name too long to be inline " +
                                                      std::to_string(key));
            index[*name].push_back(i);
            names[key] = name;
            recent.push_back(*name);
            if (recent.size() > 1000)
                recent.pop_front();
            if (i % 7 == 0)
                index.erase(recent.front());
        }
        for (const auto &entry : index)
            total += entry.first.size() + entry.second.size();
    }
    std::printf("%zu\n", total);
}
