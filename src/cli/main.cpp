// The command line. Exit status 0 is success, 1 bad input and 2 bad usage.
#include <CLI/CLI.hpp>
#include <iostream>
#include <map>

#include <zinc/ntt/runtime.hpp>

#include "src/cli/compare/compare.hpp"
#include "src/cli/table/records.hpp"
#include "src/ring/parallel.hpp"

namespace zinc::cli {
namespace {

/// An option whose value is one of a few words.
template <class Target, class Value = Target>
void add_choice(CLI::App& command, const std::string& name, Target& target,
                const std::vector<std::pair<std::string, Value>>& choices,
                const std::string& help) {
  std::vector<std::string> words;
  for (const auto& choice : choices) words.push_back(choice.first);
  const auto set = [&target, choices](const std::string& word) {
    for (const auto& [candidate, value] : choices) {
      if (candidate == word) target = value;
    }
  };
  command.add_option_function<std::string>(name, set, help)->check(CLI::IsMember(words));
}

/// An option whose value is a whole number in a range.
template <class Target>
void add_count(CLI::App& command, const std::string& name, Target& target, std::uint64_t least,
               std::uint64_t most, const std::string& help) {
  const auto set = [&target, name, least, most](const std::string& text) {
    const bool digits = !text.empty() && text.size() < 19 &&
                        text.find_first_not_of("0123456789") == std::string::npos;
    if (!digits || std::stoull(text) < least || std::stoull(text) > most) {
      throw CLI::ValidationError(name, text + " is not a whole number from " +
                                           std::to_string(least) + " to " + std::to_string(most));
    }
    target = std::stoull(text);
  };
  command.add_option_function<std::string>(name, set, help)->type_name("N");
}

constexpr std::uint64_t most_rows = 1'000'000'000'000;

void add_scheme(CLI::App& command, SchemeId& scheme, std::string& preset,
                const std::string& preset_help) {
  add_choice(command, "--scheme", scheme,
             {{"ckks", SchemeId::ckks}, {"bfv", SchemeId::bfv}, {"bgv", SchemeId::bgv}},
             "ckks for real numbers (the default), bfv or bgv for exact integers");
  command.add_option("--params", preset, preset_help)
      ->check(CLI::IsMember({"paper", "n4096", "n8192", "n16384", "n32768", "n65536"}));
}

void add_table_options(CLI::App& command, TableOptions& table) {
  command.add_option("--column", table.columns, "A column to take, by name or by position from 1")
      ->allow_extra_args(false)
      ->type_name("NAME");
  command.add_option("--encoding", table.encoding, "The file's encoding, such as windows-1252")
      ->type_name("NAME");
  add_choice<std::optional<char>, char>(
      command, "--delimiter", table.delimiter,
      {{",", ','}, {";", ';'}, {"|", '|'}, {"tab", '\t'}, {"space", ' '}, {"none", no_delimiter}},
      "What separates the cells");
  add_choice<std::optional<Mark>, Mark>(command, "--decimal", table.mark,
                                        {{".", Mark::point}, {",", Mark::comma}},
                                        "The decimal mark");
  add_choice<std::optional<bool>, bool>(command, "--header", table.header,
                                        {{"yes", true}, {"no", false}},
                                        "Whether the first row names the columns");
  add_count(command, "--skip-lines", table.skip_lines, 0, most_rows, "Lines at the top to ignore");
  add_count(command, "--footer", table.footer, 0, 100, "Rows at the end to ignore, such as totals");
}

void add_compare(CLI::App& app, CompareOptions& options) {
  CLI::App& command =
      *app.add_subcommand("compare", "Time each encryption method on the same values");
  command.add_option("FILE", options.file,
                     "A table with one column of numbers; without it, generated values");
  add_scheme(command, options.scheme, options.preset, "The parameters (default: paper)");
  std::vector<std::string> names;
  for (const MethodInfo& method : methods) names.emplace_back(method.name);
  command.add_option("--methods", options.methods, "The methods to run, with commas between")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember(names));
  add_count(command, "--limit", options.limit, 1, most_rows, "Take only the first N values");
  add_count(command, "--pivots", options.pivots, 1, 64,
            "Rache's pivots (default: as many as the values need)");
  add_count(command, "--threads", options.threads, 1, ring::max_threads, "Threads (default: 1)");
  command.add_flag("--json", options.json, "Print one JSON object");
  add_table_options(command, options.table);
  command.callback([&options] { compare(options); });
}

int run(int argc, char** argv) {
  CLI::App app("RLWE homomorphic encryption: CKKS, BFV and BGV", "zinc");
  app.set_version_flag("--version", "zinc " ZINC_VERSION);
  app.require_subcommand(1);
  // A back end that cannot run is reported before any file gets the blame.
  app.parse_complete_callback([] { static_cast<void>(backend_name()); });

  CompareOptions compare_options;
  add_compare(app, compare_options);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && !app.remaining().empty()) {
      std::cerr << "zinc: " << app.remaining().front()
                << " is no command; zinc --help lists them\n";
      return 2;
    }
    return app.exit(error) == 0 ? 0 : 2;
  }
  return 0;
}

}  // namespace
}  // namespace zinc::cli

int main(int argc, char** argv) {
  try {
    return zinc::cli::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::cerr << "zinc: out of memory; free some, or use smaller parameters or fewer columns\n";
  } catch (const std::exception& error) {
    std::cerr << "zinc: " << error.what() << '\n';
  }
  return 1;
}
