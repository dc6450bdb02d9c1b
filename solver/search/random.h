// Random numbers that depend only on a seed, on every platform.

#ifndef HYDROSCHED_SOLVER_SEARCH_RANDOM_H_
#define HYDROSCHED_SOLVER_SEARCH_RANDOM_H_

#include <cstdint>
#include <utility>
#include <vector>

namespace hydrosched {

// SplitMix64 (Steele, Lea and Flood, 2014). Abseil's generators differ from process to process,
// and the standard distributions from library to library.
class Random {
 public:
  // Each stream of a seed, such as a trial, is a sequence of its own.
  Random(uint64_t seed, uint64_t stream) : state_(Mix(Mix(seed + kStep) + stream)) {}

  uint64_t Bits() { return Mix(state_ += kStep); }
  // In [0, 1).
  double Uniform() { return static_cast<double>(Bits() >> 11) * 0x1p-53; }
  double Uniform(double low, double high) { return low + (high - low) * Uniform(); }
  // In [0, count).
  int Below(int count) { return static_cast<int>(((Bits() >> 32) * count) >> 32); }

  template <typename T>
  void Shuffle(std::vector<T>& items) {
    for (int k = items.size(); k > 1; --k) std::swap(items[k - 1], items[Below(k)]);
  }

 private:
  static constexpr uint64_t kStep = 0x9e3779b97f4a7c15;

  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  uint64_t state_;
};

}  // namespace hydrosched

#endif  // HYDROSCHED_SOLVER_SEARCH_RANDOM_H_
