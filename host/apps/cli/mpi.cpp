#include "host/apps/cli/mpi.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

#include "host/apps/cli/terminal.hpp"

#ifdef RARENET_WITH_MPI
#include <mpi.h>
#endif

namespace rarenet {

#ifdef RARENET_WITH_MPI

namespace {

bool was_launched() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

/// MPI's default error handler ends the job, so no call's result needs a check.
class MpiJob final : public Cluster {
 public:
  MpiJob() {
    int provided = 0;  // Only the main thread calls MPI.
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
      print_error("this MPI library does not allow threads; use one with MPI_THREAD_FUNNELED");
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_free(&machine);
  }
  MpiJob(const MpiJob&) = delete;
  ~MpiJob() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int local_rank() const override { return local_rank_; }

  void gather(std::span<const std::byte> mine, std::span<std::byte> all) override {
    const auto bytes = static_cast<int>(mine.size());
    MPI_Allgather(mine.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, MPI_COMM_WORLD);
  }

 private:
  int rank_ = 0;
  int size_ = 1;
  int local_rank_ = 0;
};

}  // namespace

int run_as_rank(const std::function<int(Cluster*)>& program) {
  if (!was_launched()) return program(nullptr);
  MpiJob job;
  const int status = program(&job);
  // The others may be waiting for this rank. A stop by signal is agreed among all, and needs no
  // abort.
  if (status != 0 && status < 128 && job.size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

#else

int run_as_rank(const std::function<int(Cluster*)>& program) {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* const size = std::getenv(name);
    if (size == nullptr || std::string_view(size) == "1") continue;
    print_error(
        "this rarenet was built without MPI, so every rank would repeat the run; install "
        "libopenmpi-dev and build again");
    return 1;
  }
  return program(nullptr);
}

#endif

}  // namespace rarenet
