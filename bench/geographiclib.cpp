// Times GeographicLib's SphericalHarmonic with its gradient, on one thread. Call it as: DEGREE POINTS RADIUS INPUT OUTPUT.
// INPUT holds doubles: the cosine and the sine coefficients by degree, then x, y and z of each point.
// OUTPUT gets the sum and its three derivatives for each point. The seconds are printed: by the clock, and of the processor.
#include <GeographicLib/SphericalHarmonic.hpp>
#include <chrono>
#include <ctime>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

int main(int count, char** words) {
  if (count != 6) return 2;
  const int degree = std::stoi(words[1]), points = std::stoi(words[2]);
  const int terms = (degree + 1) * (degree + 2) / 2;
  std::vector<double> input(2 * terms + 3 * points), output(4 * points), cosine, sine;
  if (!std::ifstream(words[4], std::ios::binary).read((char*)input.data(), 8 * input.size())) return 1;
  // The library keeps them by order, without the sines of order zero.
  for (int m = 0; m <= degree; m++)
    for (int n = m; n <= degree; n++) {
      cosine.push_back(input[n * (n + 1) / 2 + m]);
      if (m > 0) sine.push_back(input[terms + n * (n + 1) / 2 + m]);
    }
  const GeographicLib::SphericalHarmonic series(cosine, sine, degree, std::stod(words[3]));

  const auto began = std::chrono::steady_clock::now();
  const auto ticks = std::clock();
  for (int point = 0; point < points; point++) {
    const double* at = &input[2 * terms + 3 * point];
    double* to = &output[4 * point];
    to[0] = series(at[0], at[1], at[2], to[1], to[2], to[3]);
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
  std::cout << seconds.count() << ' ' << double(std::clock() - ticks) / CLOCKS_PER_SEC << '\n';
  return !std::ofstream(words[5], std::ios::binary).write((char*)output.data(), 8 * output.size());
}
