#include "ncap/cli/batch/pipeline.hpp"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <future>
#include <mutex>
#include <vector>

namespace leafwise::ncap {
namespace {

class Turns {
 public:
  void serve(Worker& worker) {
    for (;;) {
      std::unique_lock taking(taking_);
      bool has_piece = false;
      std::exception_ptr fault = fault_of([&] { has_piece = !is_over_ && worker.take(); });
      if (!has_piece) {
        is_over_ = true;
      }
      if (!has_piece && !fault) {
        return;
      }
      const std::size_t turn = taken_++;
      taking.unlock();

      fault = fault ? fault : fault_of([&] { worker.work(); });

      std::unique_lock lock(handing_in_);
      next_turn_.wait(lock, [&] { return handed_in_ == turn; });
      if (!first_fault_) {
        first_fault_ = fault ? fault : fault_of([&] { worker.hand_in(); });
      }
      if (first_fault_) {
        is_over_ = true;
      }
      ++handed_in_;
      next_turn_.notify_all();
    }
  }

  [[nodiscard]] std::exception_ptr first_fault() const { return first_fault_; }

 private:
  template <class Step>
  static std::exception_ptr fault_of(const Step& step) {
    try {
      step();
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }

  std::mutex taking_;
  std::size_t taken_ = 0;
  std::atomic<bool> is_over_ = false;

  std::mutex handing_in_;
  std::condition_variable next_turn_;
  std::size_t handed_in_ = 0;
  std::exception_ptr first_fault_;
};

}  // namespace

void run_in_order(unsigned threads, const std::function<std::unique_ptr<Worker>()>& make_worker) {
  Turns turns;
  const auto serve = [&] { turns.serve(*make_worker()); };
  std::vector<std::future<void>> helpers;
  for (unsigned i = 1; i < threads; ++i) {
    helpers.push_back(std::async(std::launch::async, serve));
  }
  serve();
  for (auto& helper : helpers) {
    helper.get();
  }
  if (const auto fault = turns.first_fault()) {
    std::rethrow_exception(fault);
  }
}

}  // namespace leafwise::ncap
