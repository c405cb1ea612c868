// Hall's example with the library alone: no XML and no plugins.

#include <iostream>
#include <leafwise/tree.hpp>

int main() {
  using leafwise::Size;
  leafwise::Tree tree;
  tree.quantity("V", 5, "V", Size::limit(225e-6));
  tree.quantity("T", 25, "degC", Size::limit(0.2));
  tree.quantity("R0", 100, "ohm", Size::expanded(0.002, 2));
  tree.quantity("alpha", 3.93e-3, "1/K");
  const auto resistance = tree.measurand("R", "R0 * (1 + alpha * (T - 20[degC]))", "ohm");
  const auto power = tree.measurand("P", "V^2 / R", "mW");

  std::cout << "P = " << power.result().text << '\n';
  for (const char* label : {"V", "T", "R0"}) {
    std::cout << label << " adds " << resistance.uncertainty(label) << " ohm to R and "
              << power.uncertainty(label) << " mW to P\n";
  }
}
