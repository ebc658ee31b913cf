// Estimates a model file's unreliability through the installed library.
#include <iostream>
#include <rarenet/rarenet.hpp>

int main(int argc, char** argv) {
  try {
    const rarenet::Reading reading = rarenet::read_network(argc > 1 ? argv[1] : "-");
    std::cout << to_json(rarenet::estimate(reading.network, {.method = "turnip", .device = "cpu"}));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
