// The baseline of BenchmarkCells. It reads lines of "x y radius", as fields of so
// many disks as its argument says, and builds CGAL's regular triangulation of each
// with its dual vertices. It prints the mean milliseconds, and how many disks of
// the last field have a cell.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>

#include <chrono>
#include <iostream>
#include <string>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Clock = std::chrono::steady_clock;

int main(int, char** argv) {
  std::vector<Kernel::Weighted_point_2> disks;
  for (double x, y, radius; std::cin >> x >> y >> radius;) {
    disks.emplace_back(Kernel::Point_2(x, y), radius * radius);
  }

  const int count = std::stoi(argv[1]), fields = disks.size() / count;
  std::size_t cells = 0;
  volatile double sink = 0;  // keeps the vertices from being optimised away
  const auto began = Clock::now();
  for (auto first = disks.begin(); first != disks.end(); first += count) {
    const CGAL::Regular_triangulation_2<Kernel> triangulation(first, first + count);
    for (const auto face : triangulation.finite_face_handles()) {
      const auto vertex = triangulation.dual(face);
      sink = vertex.x() + vertex.y();
    }
    cells = triangulation.number_of_vertices();
  }
  const std::chrono::duration<double, std::milli> spent = Clock::now() - began;
  std::cout << spent.count() / fields << ' ' << cells << '\n';
}
