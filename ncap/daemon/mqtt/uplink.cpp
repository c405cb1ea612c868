#include "ncap/daemon/mqtt/uplink.hpp"

#include "common/text/words.hpp"
#include "ncap/host/acquire/relay.hpp"

namespace leafwise::ncap {
namespace {

using namespace std::chrono_literals;

constexpr auto between_saves = 200ms;
constexpr auto between_presences = 5s;
/// In case what the broker retains has been lost or overwritten.
constexpr auto between_reminders = 60s;
constexpr std::size_t most_unpacked = 1000;
/// For a message that is no result.
constexpr mqtt::Link::Token no_result = 0;

std::string fault_of(const sqlite::Error& error) {
  return fmt::format(
      "cannot write the outbox ({}), so results that wait would not outlast a "
      "restart; check the record's disk",
      error.what());
}

}  // namespace

Uplink::Uplink(const UplinkSettings& settings, const std::string& ncap,
               const std::optional<std::string>& outbox)
    : ncap_(ncap),
      broker_(settings.broker),
      outbox_(settings.queue),
      state_{.broker = to_string(broker_)},
      server_(settings.location, ncap) {
  try {
    if (outbox) {
      file_ = std::make_unique<OutboxFile>(*outbox);
      file_->load(outbox_);
      saved_ = outbox_.last_number();
    }
  } catch (const sqlite::Error& error) {
    if (error.kind == sqlite::Error::Kind::other) {
      refuse("cannot open the outbox ({}); check its permissions, or remove it", error.what());
    }
    // What it holds stays there for the next start.
    file_.reset();
    state_.outbox_fault = fault_of(error);
  }
  thread_ = std::thread([this] { run(); });
}

Uplink::~Uplink() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Uplink::add(std::shared_ptr<const PublishedSample> sample, const Timing& timing) {
  const std::scoped_lock lock(mutex_);
  if (unpacked_.size() >= most_unpacked) {
    outbox_.count_dropped(unpacked_.front().first->report.outcomes.size());
    unpacked_.pop_front();
  }
  latest_ = sample;
  unpacked_.emplace_back(std::move(sample), timing);
  changed_.notify_all();
}

UplinkState Uplink::state() const {
  const std::scoped_lock lock(mutex_);
  UplinkState state = state_;
  state.waiting = outbox_.waiting();
  state.delivered = outbox_.delivered();
  state.dropped = outbox_.dropped();
  if (!outbox_.oversized().empty()) {
    state.oversized = fmt::format(
        "a message for {} was beyond the limit of {} bytes, and was dropped; give that result "
        "fewer leaves",
        outbox_.oversized(), exchange::longest_message);
  }
  return state;
}

void Uplink::run() {
  std::unique_lock lock(mutex_);
  // Only what has waited from one save to the next is written, so as a rule nothing is.
  std::uint64_t old_enough = 0;
  for (auto next_save = Clock::now(); !is_stopping_ || !unpacked_.empty();) {
    changed_.wait_until(lock, next_save, [&] { return is_stopping_ || !unpacked_.empty(); });
    if (!unpacked_.empty()) {
      const auto [sample, timing] = std::move(unpacked_.front());
      unpacked_.pop_front();
      lock.unlock();
      std::vector<OutgoingResult> results = packer_.pack(*sample, timing);
      lock.lock();
      for (OutgoingResult& outgoing : results) {
        outbox_.add(std::move(outgoing));
      }
      // A host is online only once it has results.
      if (!client_) {
        client_ = std::make_unique<mqtt::Client>(
            broker_, static_cast<mqtt::Listener&>(*this),
            mqtt::Message{exchange::presence_topic(ncap_),
                          write(exchange::Presence{false, this_run()}), true});
      }
      client_->wake();
    }
    if (Clock::now() >= next_save) {
      save(lock, std::exchange(old_enough, outbox_.last_number()));
      next_save = Clock::now() + between_saves;
    }
  }
  changed_.wait_for(lock, 1s, [&] {
    return !client_ || outbox_.waiting() == 0 || !state_.connection_fault.empty();
  });
  lock.unlock();
  client_.reset();
  lock.lock();
  save(lock, outbox_.last_number());
}

void Uplink::save(std::unique_lock<std::mutex>& lock, std::uint64_t last) {
  const Outbox::Results results = file_ ? outbox_.between(saved_, last) : Outbox::Results();
  const std::uint64_t first = outbox_.first_number();
  if (!file_ || (results.empty() && is_file_empty_)) {
    return;
  }
  lock.unlock();
  std::string fault;
  try {
    file_->save(results, first);
    saved_ = std::max(saved_, last);
    is_file_empty_ = first > saved_;
  } catch (const sqlite::Error& error) {
    fault = fault_of(error);
  }
  lock.lock();
  state_.outbox_fault = fault;
}

void Uplink::on_connect(mqtt::Link& link) {
  link.subscribe(exchange::presence_topic(ncap_));
  server_.begin(link);
  described_.clear();
  next_presence_ = {};
  next_reminder_ = Clock::now() + between_reminders;
  const std::scoped_lock lock(mutex_);
  outbox_.begin_again();
  state_.is_connected = true;
  state_.connection_fault.clear();
}

void Uplink::on_loss(const std::string& fault) {
  twins_.clear();
  const std::scoped_lock lock(mutex_);
  state_.is_connected = false;
  state_.connection_fault = fault;
  state_.twin.clear();
  changed_.notify_all();
}

void Uplink::on_message(mqtt::Link& link, const mqtt::Message& message) {
  if (message.topic == exchange::presence_topic(ncap_)) {
    hear_namesake(message);
    return;
  }
  std::unique_lock lock(mutex_);
  const auto sample = latest_;
  lock.unlock();
  if (!server_.answer(link, message, *sample)) {
    lock.lock();
    ++state_.rejected;
  }
}

/// Whatever else stands on this host's topic has replaced what the broker retains there.
void Uplink::hear_namesake(const mqtt::Message& message) {
  if (message.is_retained) {
    return;
  }
  try {
    const exchange::Presence other = exchange::read_presence(message.payload);
    if (other.run == this_run()) {
      return;
    }
    // Twins must not answer each other without end.
    if (other.is_online && !twins_.insert_or_assign(other.run, Clock::now()).second) {
      return;
    }
    if (!other.is_online) {
      twins_.erase(other.run);
      described_.clear();
    }
  } catch (const Refusal&) {
    const std::scoped_lock lock(mutex_);
    ++state_.rejected;
  }
  next_presence_ = {};
}

void Uplink::tell_presence(mqtt::Link& link) {
  std::erase_if(
      twins_, [](const auto& twin) { return Clock::now() - twin.second > 3 * between_presences; });
  const exchange::Presence presence{true, this_run(), !twins_.empty()};
  link.deliver({exchange::presence_topic(ncap_), write(presence), true}, no_result);
  next_presence_ = Clock::now() + between_presences;
  const std::scoped_lock lock(mutex_);
  state_.twin = twins_.empty() ? ""
                               : fmt::format(
                                     "another live host is named {} too; give one rig "
                                     "another name, or set \"ncap\" under [mqtt]",
                                     text::quote(ncap_));
}

void Uplink::on_turn(mqtt::Link& link) {
  if (Clock::now() >= next_presence_) {
    tell_presence(link);
  }
  if (Clock::now() >= next_reminder_) {
    server_.announce(link);
    described_.clear();
    next_reminder_ = Clock::now() + between_reminders;
  }
  std::unique_lock lock(mutex_);
  const auto configuration = latest_->configuration;
  while (const OutgoingResult* outgoing = outbox_.take()) {
    if (std::exchange(described_[outgoing->leaves->topic], outgoing->leaves) != outgoing->leaves) {
      link.deliver(*outgoing->leaves, no_result);
    }
    link.deliver(outgoing->result, outgoing->number);
  }
  lock.unlock();
  server_.follow(link, configuration);
}

void Uplink::on_answer(mqtt::Link::Token token, const std::string& refusal) {
  const std::scoped_lock lock(mutex_);
  outbox_.settle(token, refusal.empty());
  if (!refusal.empty()) {
    last_refused_ = Clock::now();
    state_.refusal =
        fmt::format("the broker refuses messages ({}); check its access rules and limits", refusal);
  } else if (Clock::now() - last_refused_ > between_reminders) {
    state_.refusal.clear();
  }
  if (is_stopping_) {
    changed_.notify_all();
  }
}

}  // namespace leafwise::ncap
