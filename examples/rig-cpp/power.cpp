// Hall's rig inside a program: live, with a typed reading, and on columns of readings.
// Usage: power FOLDER, where the folder is examples/hall.

#include <iostream>
#include <leafwise/rig.hpp>

int main(int argc, char** argv) try {
  leafwise::Rig rig(argc > 1 ? argv[1] : ".");

  const leafwise::RigResult power = rig.run()["P"];
  std::cout << "P = " << power.text << ", " << to_string(power.status) << '\n';
  for (const leafwise::BudgetEntry& entry : power.budget) {
    std::cout << "  " << entry.label << ": " << entry.component << ' ' << power.unit << '\n';
  }

  const leafwise::RigResult low =
      rig.run({.set = {{"load.voltage", 0.8}}, .monte_carlo = 100'000})["P"];
  if (low.monte_carlo) {
    std::cout << "At 0.8 V, P = " << low.text << ", and the trials give u = " << low.monte_carlo->u
              << '\n';
  }

  const leafwise::ResultColumns rows = rig.batch(
      {.columns = {{"load.voltage [mV]", {800, 5000}}, {"load.temperature", {23, 25}}}})["P"];
  for (std::size_t row = 0; row < rows.value.size(); ++row) {
    std::cout << "Row " << row << ": " << rows.value[row] << ", u = " << rows.u[row] << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
