#include "host/apps/cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <limits>

#include "rarenet/error.hpp"
#include "rarenet/estimate.hpp"
#include "rarenet/typed.hpp"

namespace rarenet {
namespace {

/// Declares the options of one subcommand.
class OptionGroup {
 public:
  OptionGroup(CLI::App& command, std::string title) : command_(command), title_(std::move(title)) {}

  CLI::Option* text(const std::string& flag, const char* type,
                    const std::function<void(const std::string&)>& take, const char* help) {
    return command_.add_option_function<std::string>(flag, take, help)
        ->type_name(type)
        ->group(title_)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }

  void word(const std::string& flag, const char* type, std::string& value, const char* help) {
    text(flag, type, [&value](const std::string& given) { value = given; }, help);
  }

  template <class Target>
  void real(const std::string& flag, const char* type, Target& value, const char* help) {
    text(
        flag, type,
        [&value, flag](const std::string& given) { value = typed::number(flag, given); }, help);
  }

  template <class Whole, class Target>
  void whole(const std::string& flag, Target& value, const char* help) {
    text(
        flag, "N",
        [&value, flag](const std::string& given) {
          value = static_cast<Whole>(
              typed::whole_number(flag, given, std::numeric_limits<Whole>::max()));
        },
        help);
  }

  /// Each use of the flag adds to what came before.
  void repeatable(const std::string& flag, const char* type,
                  const std::function<void(const std::string&)>& take, const char* help) {
    text(
        flag, type, [](const std::string&) {}, help)
        ->multi_option_policy(CLI::MultiOptionPolicy::Join)
        ->each(take);
  }

  void names(const std::string& flag, const char* type, std::vector<std::string>& list,
             const char* help) {
    repeatable(
        flag, type,
        [&list](const std::string& given) {
          for (const std::string& name : typed::list(given)) list.push_back(name);
        },
        help);
  }

  void flag(const std::string& flag, bool& value, const char* help) {
    command_.add_flag(flag, value, help)->group(title_);
  }

 private:
  CLI::App& command_;
  std::string title_;
};

void add_model_options(CLI::App& command, ModelOptions& model) {
  OptionGroup add(command, "Model options");
  add.names("--terminals", "A,B|all", model.terminals,
            "Nodes that must stay connected, by id or label");
  add.names("--sources", "S1,S2", model.sources, "Each terminal must reach any one working source");
  add.real("--link-q", "Q", model.link_q,
           "Failure probability of links that have none in the file");
  add.real("--node-q", "Q", model.node_q, "The same for nodes (default 0)");
  add.real("--link-q-per-km", "X", model.link_q_per_km,
           "q = 1 - exp(-X km), from lengths or coordinates");
  add.real("--mttr", "HOURS", model.mttr,
           "Repair time of the components that have none in the file");
  add.flag("--perfect-terminals", model.perfect_terminals,
           "Terminals never fail; sources still may");
  add.word("--demand", "D|P%", model.demand,
           "The network is down when less can flow from sources to terminals");
  add.text(
      "--link-capacity", "C|inf",
      [&model](const std::string& given) {
        const typed::Amount amount = typed::amount("--link-capacity", given);
        model.link_capacity = amount.value;
        model.link_capacity_unit = amount.unit;
      },
      "For links that have none in the file");
  add.flag("--directed", model.directed,
           "Links run only from source to target, unless marked two-way");
  add.word("--groups", "FILE", model.groups,
           "Shared-risk groups: a table with one row for each member");
  add.word("--nodes", "FILE", model.nodes,
           "A table, or GeoJSON points, with one row for each node");
  add.word("--links", "FILE", model.links,
           "A table of failure data and capacities, by the links' ids");
  add.repeatable(
      "--out-of-service", "VALUE",
      [&model](const std::string& given) {
        model.out_of_service += (model.out_of_service.empty() ? "" : ",") + given;
      },
      "Drop the links whose status is VALUE, such as open or closed");
  add.repeatable(
      "--column", "ROLE=NAME",
      [&model](const std::string& given) {
        const size_t equals = given.find('=');
        if (equals == std::string::npos)
          throw InputError("--column takes ROLE=NAME, as in --column q=3");
        model.columns[given.substr(0, equals)] = given.substr(equals + 1);
      },
      "The column (name, position or none) for a role; repeatable");
  add.word("--opposite-arcs", "merge|keep", model.opposite_arcs,
           "For links listed once each way (default merge)");
  add.flag("--undirected", model.undirected, "Take the one-way arcs of a directed file as links");
  add.word("--encoding", "NAME", model.encoding, "The file's character set (default: detected)");
  add.word("--decimal", "point|comma", model.decimal, "The decimal mark (default: detected)");
  add.word("--length-unit", "km|m|mi|ft", model.length_unit,
           "For lengths that state no unit (default km)");
  add.word("--letter-case", "keep|ignore", model.letter_case,
           "Whether a table's nodes a and A differ");
}

void add_run_options(CLI::App& command, Arguments& arguments) {
  Options& run = arguments.run;
  OptionGroup add(command, "Run options");
  add.word("--method", "NAME", run.method, "See rarenet methods (default auto)");
  add.real("--rel-error", "E", run.rel_error,
           "Stop at this standard error over the estimate (default 0.01)");
  add.real("--time-limit", "S", run.time_limit, "Stop after this many seconds (default 60)");
  add.whole<uint64_t>("--replications", run.replications,
                      "Run exactly N; the two defaults above then do not apply");
  add.whole<uint64_t>("--seed", run.seed, "Default 1");
  add.whole<int>("--threads", run.threads, "Default: all cores");
  add.real("--confidence", "C", run.confidence, "Of the interval (default 0.95)");
  add.word("--device", "NAME", run.device, "auto, cpu, cuda or reference (default auto)");
  add.word("--checkpoint", "FILE", run.checkpoint, "Save progress here, and resume from it");
}

void add_network_run_options(CLI::App& command, Arguments& arguments) {
  Options& run = arguments.run;
  OptionGroup add(command, "Run options");
  add.flag("--importance", run.importance,
           "Rank links, nodes and groups, and list the likeliest cuts");
  add.flag("--curve", run.curve, "Repeat with all failure probabilities scaled up and down");
  add.word("--report", "FILE.html", arguments.report,
           "Write a page with the map, the importance and the curve");
  OptionGroup tuning(command, "Method options");
  tuning.whole<int>("--split-factor", run.split_factor, "gs-*: children of each chain (default 2)");
  tuning.word("--alpha", "heuristic|learn|VALUE", run.alpha,
              "is-mixed: the weight of the cut (default heuristic)");
  tuning.flag("--series-parallel", run.series_parallel, "is-*: reduce the graph at each step");
  tuning.real("--smoothing", "S", run.smoothing,
              "ce-*: weight of each new iterate (default 0.1; 0.7 for ce-crude)");
}

void add_outage_options(CLI::App& command, Arguments& arguments) {
  OptionGroup add(command, "Run options");
  add.flag("--importance", arguments.run.importance,
           "Rank components by the customer-hours that they cost");
  add.word("--report", "FILE.html", arguments.report,
           "Write a page with the map and the worst nodes");
  add.word("--csv", "FILE", arguments.csv, "Write a table with one row for each node");
}

void add_plan_options(CLI::App& command, Arguments& arguments) {
  OptionGroup add(command, "Plan options");
  add.text(
         "--candidates", "FILE",
         [&arguments](const std::string& given) { arguments.model.candidates = given; },
         "A table of what can be bought, with costs")
      ->required();
  add.real("--budget", "B", arguments.goal.budget,
           "Find the best purchases that cost at most this");
  add.real("--target", "U", arguments.goal.target,
           "Or the cheapest that reach this; 0.9 or more is an availability");
  add.word("--objective", "NAME", arguments.goal.objective,
           "unreliability (default), saidi or eens");
  add.word("--write-model", "FILE", arguments.model_file, "Save the network with the purchases");
  add.word("--report", "FILE.html", arguments.report,
           "Write a page with the purchases on the map, and the frontier");
}

/// Leaves options out of a command's help. They are still parsed, so that a script which passes the
/// same options to every command keeps working, or is told why it cannot.
void hide(CLI::App& command, std::initializer_list<const char*> flags) {
  for (const char* const flag : flags) command.get_option(flag)->group("");
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("rarenet tells how likely a network is to fail, however rare that is.", "rarenet");
  app.set_version_flag("--version", "rarenet " + version());
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  const auto add_command = [&](const char* name, const char* help, const char* subject = nullptr,
                               const char* subject_help = "") {
    CLI::App* command = app.add_subcommand(name, help);
    if (subject != nullptr)
      command->add_option(subject, arguments.subject, subject_help)->required();
    command->add_flag("--json", arguments.json, "Print one JSON object");
    command->add_flag("--quiet", arguments.quiet, "Print no progress or warnings");
    return command;
  };
  const char* const network_file =
      "A table, a workbook, a graph or a power or water tool's file, or -";
  CLI::App* estimate =
      add_command("estimate", "Estimate a network's unreliability", "FILE", network_file);
  add_model_options(*estimate, arguments.model);
  add_run_options(*estimate, arguments);
  add_network_run_options(*estimate, arguments);
  CLI::App* outages = add_command("outages", "Tell who loses service, how often and for how long",
                                  "FILE", network_file);
  add_model_options(*outages, arguments.model);
  add_run_options(*outages, arguments);
  add_outage_options(*outages, arguments);
  hide(*outages, {"--demand", "--link-capacity", "--checkpoint"});
  CLI::App* plan =
      add_command("plan", "Choose what to buy, for a budget or a target", "FILE", network_file);
  add_plan_options(*plan, arguments);
  add_model_options(*plan, arguments.model);
  add_run_options(*plan, arguments);
  hide(*plan, {"--checkpoint"});
  add_model_options(*add_command("info", "Show how a file is understood", "FILE", network_file),
                    arguments.model);
  add_run_options(*add_command("markov", "Estimate how likely a repairable system is to go down",
                               "FILE", "A system in JSON, or -"),
                  arguments);
  CLI::App* generate =
      add_command("generate", "Write a benchmark network as a model file", "FAMILY",
                  "bridge, dodecahedron, dodecahedra-parallel:3, "
                  "dodecahedra-series:3, grid:20x20, fed-grid:30x2 or complete:100");
  add_model_options(*generate, arguments.model);
  hide(*generate, {"--json", "--quiet", "--demand", "--out-of-service", "--opposite-arcs",
                   "--undirected", "--letter-case"});
  hide(*add_command("methods", "List the methods"), {"--quiet"});
  hide(*add_command("devices", "List the CPU and the GPUs"), {"--quiet"});
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    arguments.help = app.help();
    return arguments;
  } catch (const CLI::CallForVersion&) {
    arguments.help = app.version() + "\n";
    return arguments;
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    throw InputError(typed::shown(error.what()) + "; see rarenet " + command + "--help");
  }
  if (app.get_subcommands().empty())
    throw InputError("no command; try rarenet estimate FILE, or see rarenet --help");
  arguments.command = app.get_subcommands()[0]->get_name();
  return arguments;
}

}  // namespace rarenet
