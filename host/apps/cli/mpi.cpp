#include "host/apps/cli/mpi.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>

#include "host/apps/cli/terminal.hpp"

#ifdef RARENET_WITH_MPI
#include <mpi.h>
#include "rarenet/error.hpp"
#endif

namespace rarenet {

#ifdef RARENET_WITH_MPI

constexpr bool kHasMpi = true;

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
  if (!was_launched() || std::getenv("RARENET_ALONE") != nullptr) return program(nullptr);
  MpiJob job;
  const int status = program(&job);
  // The others may be waiting for this rank. A stop by signal is agreed among all, and needs no
  // abort.
  if (status != 0 && status < 128 && job.size() > 1) MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

#else

constexpr bool kHasMpi = false;

int run_as_rank(const std::function<int(Cluster*)>& program) { return program(nullptr); }

#endif

namespace {

/// -1 if it is not set.
long number_in(const char* variable) {
  const char* const text = std::getenv(variable);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

bool is_one_of_several_tasks() {
  for (const char* size : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (number_in(size) > 0) return number_in(size) > 1;
  }
  // A batch script sees the job's count of tasks too, but is in no step.
  if (number_in("SLURM_STEP_ID") >= 0 && number_in("SLURM_NTASKS") > 0)
    return number_in("SLURM_NTASKS") > 1;
  // PMIx gives no size. Where MPI has not asked it for one, even rank 0 may have company.
  return std::max(number_in("SLURM_PROCID"), number_in("PMI_RANK")) > 0 ||
         number_in("PMIX_RANK") >= (kHasMpi ? 1 : 0);
}

}  // namespace

void refuse_repeated_work(const Cluster* cluster) {
  if ((cluster != nullptr && cluster->size() > 1) || std::getenv("RARENET_ALONE") != nullptr ||
      !is_one_of_several_tasks())
    return;
  throw InputError(
      std::string("every task of this launch would repeat the whole run, since ") +
      (kHasMpi ? "MPI does not join them; start them with srun --mpi=pmix or mpirun"
               : "this rarenet was built without MPI; install libopenmpi-dev and build again") +
      ". If each task has a job of its own, set RARENET_ALONE=1");
}

}  // namespace rarenet
