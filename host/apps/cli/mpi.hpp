#pragma once

#include <functional>

#include "rarenet/options.hpp"

namespace rarenet {

/// Calls `program` with the MPI job that this process is part of, or with null if it was not
/// started by a launcher: MPI is then never initialised. A rank that fails ends the whole job.
int run_as_rank(const std::function<int(Cluster*)>& program);

/// Throws InputError if this is one of a launcher's several tasks, and they cannot share the work.
void refuse_repeated_work(const Cluster* cluster);

}  // namespace rarenet
