#include "src/cli/table/subtotals.hpp"

#include <algorithm>
#include <cmath>

#include "src/cli/console.hpp"
#include "src/cli/table/totals.hpp"

namespace zinc::cli {
namespace {

/// A part of a group is tried up to this length. Among more, some sum would match by chance.
constexpr std::size_t longest_part = 32;

}  // namespace

Subtotals::Subtotals(std::span<const int> decimals)
    : plain_(decimals.size()), group_(decimals.size()), labelled_(decimals.size()) {
  for (const int count : decimals) units_.push_back(std::pow(10.0L, -count));
}

void Subtotals::accumulate(Sums& sums, Numbers numbers) {
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (!numbers[i]) continue;
    Sum& sum = sums[i];
    sum.last = numbers[i]->value;
    sum.value += sum.last;
    sum.magnitude += std::abs(sum.last);
    sum.largest = std::max(sum.largest, std::abs(sum.last));
    ++sum.terms;
  }
}

bool Subtotals::is_sum(const Labelled& row, const Sums& rows, Run run) const {
  std::size_t sums = 0;
  std::size_t repeats = 0;
  std::size_t others = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Sum& sum = rows[i];
    const long double value = row.numbers[i].value;
    // A year that every row has says nothing, and nor does a column of zeros.
    if (sum.magnitude == 0 && value == 0) continue;
    if (sum.terms > 1 && value * static_cast<long double>(sum.terms) == sum.value && value != 0)
      continue;
    // The terms of a published total were rounded after it was formed.
    const long double half = units_[i] / 2;
    const auto terms = static_cast<long double>(sum.terms + row.numbers[i].terms);
    const long double rounding =
        run == Run::whole && sum.terms > 1 ? std::min(half * terms, std::abs(value) / 100) : 0;
    if (value == 0 ||
        std::abs(value - sum.value) > std::max(half, rounding) + 1e-14L * sum.magnitude) {
      ++others;
    } else if (sum.terms > 1 && (row.kind == TotalLabel::wholly || std::abs(value) >= 200 * half)) {
      return true;
    } else {
      // Row 3 is the sum of rows 1 and 2 in any column of ids.
      ++(sum.terms == 1 || value == sum.last + 1 ? repeats : sums);
    }
  }
  // Small numbers match by chance, so the other columns get a say.
  return run == Run::whole && sums + repeats > 0 && sums >= others;
}

/// A total that lacks some of its terms, or is out of date, is still larger than each.
bool Subtotals::exceeds_all(const Labelled& row) const {
  const bool is_last = group_rows_ == 0 && row.label.line == latest_->label.line;
  bool exceeds = false;
  for (std::size_t i = 0; i < plain_.size(); ++i) {
    if (row.numbers[i].terms == 0 || plain_[i].terms == 0) continue;
    const bool cancels = is_last && std::abs(plain_[i].value) < plain_[i].magnitude;
    if (row.numbers[i].largest < plain_[i].largest && !cancels) return false;
    exceeds = exceeds || cancels || row.numbers[i].largest > plain_[i].largest;
  }
  return exceeds;
}

/// For the only row with a label. A total exceeds the sum where some of its terms are withheld.
bool Subtotals::is_near_total(const Labelled& row) const {
  const bool bare = row.kind == TotalLabel::wholly;
  for (std::size_t i = 0; i < plain_.size(); ++i) {
    const Sum& sum = plain_[i];
    if (sum.value == 0 || (!bare && (sum.terms < 2 || sum.magnitude < 100 * units_[i]))) continue;
    const long double ratio = row.numbers[i].value / sum.value;
    const bool withheld = sum.terms < rows_ - 1;
    if (ratio > (bare ? 0.8L : 0.98L) && ratio < (bare || withheld ? 1.25L : 1.02L)) return true;
  }
  return false;
}

void Subtotals::close_group() {
  if (latest_ && (latest_->adds_up || (group_rows_ > 0 && is_sum(*latest_, group_, Run::whole))))
    adding_up_.add(latest_->label.line, latest_->label.text);
}

void Subtotals::add(std::uint64_t line, std::string_view label, Numbers numbers) {
  ++rows_;
  const TotalLabel kind = total_label(label);
  if (kind == TotalLabel::none) {
    accumulate(plain_, numbers);
    accumulate(group_, numbers);
    if (recent_.size() == longest_part) recent_.pop_front();
    recent_.emplace_back(numbers.begin(), numbers.end());
    if (++group_rows_ <= longest_part && latest_ && is_sum(*latest_, group_, Run::part))
      latest_->adds_up = true;
    return;
  }

  close_group();
  Labelled& row = latest_.emplace(Labelled{{line, std::string(label)}, kind, Sums(units_.size())});
  accumulate(row.numbers, numbers);
  accumulate(labelled_, numbers);
  labels_.add(line, label);
  if (kind == TotalLabel::wholly && !first_bare_) first_bare_ = row;
  row.adds_up = group_rows_ > 0 && is_sum(row, group_, Run::whole);
  for (Sums part(units_.size()); !recent_.empty(); recent_.pop_back()) {
    accumulate(part, recent_.back());
    row.adds_up = row.adds_up || is_sum(row, part, Run::part);
  }
  group_.assign(group_.size(), {});
  group_rows_ = 0;
}

void Subtotals::finish(Notes& notes) {
  if (!latest_) return;
  close_group();
  const auto refuse_row = [&](const Cell& label, std::string_view finding) {
    if (group_rows_ == 0 && labels_.count == 1)
      refuse("line {} says {}, {}; {}", label.line, in_quotes(label.text), finding, footer_advice);
    refuse(
        "line {} says {}, {}; remove such rows, pass --footer N to skip the last N rows, or "
        "--footer 0 to keep all",
        label.line, in_quotes(label.text), finding);
  };
  constexpr std::string_view twice = "and has a sum of other rows, which would be counted twice";
  // Among many rows with the word, a few add up by chance.
  if (4 * adding_up_.count >= labels_.count) refuse_row(adding_up_.first, twice);
  if (rows_ >= 3 * labels_.count && is_sum({{}, TotalLabel::partly, labelled_}, plain_, Run::whole))
    refuse_row(labels_.first, twice);
  for (const std::optional<Labelled>& row : {first_bare_, latest_}) {
    if (row && ((row->kind == TotalLabel::wholly && exceeds_all(*row)) ||
                (labels_.count == 1 && is_near_total(*row))))
      refuse_row(row->label, "but is not the sum of the other rows, and may count some twice");
  }
  notes.push_back(fmt::format("line {} says {}, but is no sum of other rows, so it is data",
                              labels_.first.line, in_quotes(labels_.first.text)));
}

}  // namespace zinc::cli
