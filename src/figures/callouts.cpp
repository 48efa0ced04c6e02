#include "figures/callouts.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace lowland::figures {
namespace {

/// Counts the spots in any box at once, by a summed-area table with a cell per unit.
class SpotCounter {
 public:
  SpotCounter(const std::vector<Spot>& spots, const Box& frame)
      : frame_(frame), sums_(static_cast<std::size_t>(frame.height) + 2, static_cast<std::size_t>(frame.width) + 2) {
    for (const Spot& spot : spots) ++sums_[line(spot.point.y + 1)][column(spot.point.x + 1)];
    for (std::size_t y = 1; y < sums_.rows(); ++y) {
      for (std::size_t x = 1; x < sums_.cols(); ++x) {
        sums_[y][x] += sums_[y - 1][x] + sums_[y][x - 1] - sums_[y - 1][x - 1];
      }
    }
  }

  bool any_in(const Box& box) const {
    const std::uint32_t* top = sums_[line(box.top)];
    const std::uint32_t* bottom = sums_[line(box.bottom())];
    return bottom[column(box.right())] - bottom[column(box.left)] != top[column(box.right())] - top[column(box.left)];
  }

 private:
  std::size_t column(double x) const { return std::clamp(x - frame_.left, 0.0, sums_.cols() - 1.0); }
  std::size_t line(double y) const { return std::clamp(y - frame_.top, 0.0, sums_.rows() - 1.0); }

  Box frame_;
  BasicMatrix<std::uint32_t> sums_;
};

class Placer {
 public:
  Placer(const std::vector<Spot>& spots, const Box& frame, double clearance)
      : counter_(spots, frame), inside_(frame.grown(-2)), clearance_(clearance) {}

  /// Tries the sides of the spot, from above it on, then its corners, `leader` farther off than the clearance.
  bool place(Callout callout, double leader, bool cover) {
    constexpr std::array<Point, 8> directions{{{0, -1}, {1, 0}, {-1, 0}, {0, 1}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}}};
    Box& box = callout.box;
    for (const auto [across, down] : directions) {
      const double gap = clearance_ + 3 + leader / std::hypot(across, down);
      box.left = callout.spot.point.x + across * (gap + box.width / 2) - box.width / 2;
      box.top = callout.spot.point.y + down * (gap + box.height / 2) - box.height / 2;
      if (!inside_.contains(at(box.left, box.top)) || !inside_.contains(at(box.right(), box.bottom()))) continue;
      if ((!cover && counter_.any_in(box.grown(clearance_))) || collides(callout)) continue;
      placed_.push_back(callout);
      return true;
    }
    return false;
  }

  bool has_spot_in(const Box& box) const {
    return std::ranges::any_of(placed_, [&](const Callout& other) { return box.contains(other.spot.point); });
  }

  const std::vector<Callout>& placed() const { return placed_; }

 private:
  static Box leader_box(const Callout& callout) {
    const Point from = callout.spot.point;
    const Point to = nearest_edge(callout);
    return Box{std::min(from.x, to.x), std::min(from.y, to.y), std::abs(from.x - to.x), std::abs(from.y - to.y)}.grown(
        2);
  }

  bool collides(const Callout& callout) const {
    const Box room = callout.box.grown(3);
    const Box leader = leader_box(callout);
    return std::ranges::any_of(placed_, [&](const Callout& other) {
      return room.overlaps(other.box) || leader.overlaps(other.box) || callout.box.overlaps(leader_box(other));
    });
  }

  SpotCounter counter_;
  Box inside_;
  double clearance_;
  std::vector<Callout> placed_;
};

}  // namespace

Point nearest_edge(const Callout& callout) {
  return at(std::clamp<double>(callout.spot.point.x, callout.box.left, callout.box.right()),
            std::clamp<double>(callout.spot.point.y, callout.box.top, callout.box.bottom()));
}

std::vector<Callout> place_callouts(std::vector<Callout> wanted, const std::vector<Spot>& spots, const Box& frame,
                                    double clearance, bool may_cover) {
  Placer placer(spots, frame, clearance);
  for (const double leader : {0, 10, 22, 36, 54}) {
    std::erase_if(wanted, [&](const Callout& callout) { return placer.place(callout, leader, false); });
  }
  for (const Callout& callout : wanted) {
    const double reach = 1.3 * std::sqrt(callout.box.width * callout.box.height);
    const Box around = Box{callout.spot.point.x, callout.spot.point.y}.grown(reach);
    if (may_cover && !placer.has_spot_in(around)) placer.place(callout, 0, true);
  }
  return placer.placed();
}

void add_tags(Drawing& drawing, const std::vector<Spot>& spots, const std::vector<std::string>& texts,
              const Box& frame) {
  const auto text_for = [&](const Callout& callout) {
    const Point centre = at(callout.box.left + callout.box.width / 2, callout.box.top + callout.box.height / 2);
    return Text{centre, texts[callout.spot.row], 11, Align::middle, kInk, true};
  };
  std::vector<Callout> wanted;
  wanted.reserve(spots.size());
  for (const Spot& spot : spots) wanted.push_back({spot, {0, 0, text_for({spot, {}}).width() + 7, 15}});
  for (const Callout& callout : place_callouts(std::move(wanted), spots, frame, 9, false)) {
    drawing.add(Line{{callout.spot.point, nearest_edge(callout)}, kPaper, 3});
    drawing.add(Line{{callout.spot.point, nearest_edge(callout)}, kInk});
    drawing.add(Rectangle{callout.box, kPaper, kInk});
    drawing.add(text_for(callout));
  }
}

}  // namespace lowland::figures
