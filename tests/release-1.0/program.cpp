// Prints y = a + 2b, which has the components 3 and 4, with r = 0.5 between them.

#include <iostream>
#include <leafwise/tree.hpp>
#include <stdexcept>

int main() {
  using leafwise::Size;
  leafwise::Tree tree;
  const leafwise::Module a =
      tree.quantity("a", 10, "V", Size::standard(3, leafwise::Distribution::normal, 9));
  tree.quantity("b", 20, "V", Size::expanded(4, 2, leafwise::Distribution::normal, 9));
  tree.quantity("c", 0, "V", Size::limit(1).times(2));
  tree.quantity("d", 0, "V", Size::expanded_at(1, 0.95));
  tree.quantity("two", 2);
  tree.correlate("a", "b", 0.5);
  tree.ensemble({"a", "b"});
  const leafwise::Module y = tree.measurand("y", "a + two * b", "V");
  const leafwise::Result result = y.result({.k = 2});
  std::cout << result.name << ' ' << result.text << ' ' << to_string(result.status) << ' '
            << y.value() << ' ' << result.u << ' ' << result.dof << ' ' << result.expanded << ' '
            << y.uncertainty("a") << ' ' << y.uncertainty("c") << ' ' << y.correlation(a) << ' '
            << result.warnings.size() << '\n';
  for (const leafwise::BudgetEntry& entry : result.budget) {
    std::cout << entry.label << ' ' << entry.component << ' ' << entry.share << ' '
              << to_string(entry.distribution) << ' ' << entry.estimate << ' ' << entry.standard
              << '\n';
  }
  try {
    tree.measurand("z", "a + two");
  } catch (const std::invalid_argument&) {
    std::cout << "refused\n";
  }
}
